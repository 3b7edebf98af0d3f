// The model is the exact table. Rounding a segment's ends would change its mass and its distance from a vehicle by
// shares that have no bound. So each end is kept to twice the precision, and only distances are rounded.
#include "coverage/segment_density.hpp"

#include <algorithm>
#include <cmath>

#include "coverage/quadrature.hpp"

namespace pathwarp {
namespace {

/// A narrower segment is left out of the model, which can only lower the bound, since its width would underflow.
constexpr double kNarrowestSegment = 0x1p-1000;

class Knot {
public:
    explicit Knot(const Rational& exact) : head_(nearest_double(exact)), tail_(nearest_double(exact - head_)) {}

    /// The knot less x, with the right sign and off by at most 4u. No double is nearer to the knot than its head, so
    /// the tail is at most the result and head - x at most twice the result; they and their sum are rounded once each.
    double minus(double x) const { return (head_ - x) + tail_; }

    double next_double_above() const { return tail_ > 0 ? std::nextafter(head_, HUGE_VAL) : head_; }
    double next_double_below() const { return tail_ < 0 ? std::nextafter(head_, -HUGE_VAL) : head_; }

private:
    double head_;
    double tail_;
};

struct Piece {
    /// The value at an x inside the piece is off by at most 9u: the weights 1, the distances 4, the width 1, and a
    /// product, a sum and a quotient of positive numbers.
    double value(double x) const { return at_low * (high.minus(x) / width) + at_high * (-low.minus(x) / width); }

    Knot low;
    Knot high;
    double width;
    double at_low;
    double at_high;
};

class SegmentDensity : public Density {
public:
    explicit SegmentDensity(const Segments& segments) {
        const Rational* last_end = nullptr;
        for (const auto& [span, at_low, at_high] : segments) {
            const double width = nearest_double(span.high - span.low);
            if (width < kNarrowestSegment) continue;
            const Piece piece{Knot(span.low), Knot(span.high), width, nearest_double(at_low), nearest_double(at_high)};
            if (last_end != nullptr && *last_end < span.low) {
                const std::pair gap(pieces_.back().high.next_double_above(), piece.low.next_double_below());
                if (gap.first < gap.second) gaps_.push_back(gap);
            }
            pieces_.push_back(piece);
            last_end = &span.high;
        }
    }

    double value(double x) const override {
        const auto piece = first_past(std::min(x, 1 - kRoundoff));
        return piece == pieces_.end() || piece->low.minus(x) > 0 ? 0 : piece->value(x);
    }

    void moments(double centre, double low, double high, std::span<double> moments) const override {
        MomentSum sum(moments.size());
        // The integrand's degree is one more than the moment's order.
        const int nodes = static_cast<int>(moments.size()) / 2 + 1;
        if (low < centre) add_side(sum, nodes, -1, centre, low, std::min(high, centre));
        if (high > centre) add_side(sum, nodes, 1, centre, std::max(low, centre), high);
        sum.store(moments);
    }

    std::vector<std::pair<double, double>> gaps() const override { return gaps_; }

    /// A value at a node adds 4u to the 9u of the values at the ends: its place 2, a product and a sum.
    Accuracy accuracy(double /*width*/, int order) const override {
        return {.relative = MomentSum::relative_error(order, static_cast<double>(pieces_.size())) + 13 * kRoundoff};
    }

private:
    std::vector<Piece>::const_iterator first_past(double x) const {
        return std::partition_point(pieces_.begin(), pieces_.end(),
                                    [x](const Piece& piece) { return piece.high.minus(x) <= 0; });
    }

    /// The stretch lies on one side of the centre.
    void add_side(MomentSum& sum, int nodes, double side, double centre, double low, double high) const {
        if (low >= high) return;
        for (auto piece = first_past(low); piece != pieces_.end() && piece->low.minus(high) < 0; ++piece) {
            const bool is_cut_below = piece->low.minus(low) < 0;
            const bool is_cut_above = piece->high.minus(high) > 0;
            const double width = is_cut_below ? (is_cut_above ? high - low : piece->high.minus(low))
                                              : (is_cut_above ? -piece->low.minus(high) : piece->width);
            const double at_low = is_cut_below ? piece->value(low) : piece->at_low;
            const double at_high = is_cut_above ? piece->value(high) : piece->at_high;
            const double near = side > 0 ? (is_cut_below ? low - centre : piece->low.minus(centre))
                                         : (is_cut_above ? centre - high : -piece->high.minus(centre));
            const double at_near = side > 0 ? at_low : at_high;
            const double at_far = side > 0 ? at_high : at_low;
            sum.add(nodes, side, near, width,
                    [&](const QuadratureNode& node) { return at_near * node.rest + at_far * node.place; });
        }
    }

    std::vector<Piece> pieces_;
    std::vector<std::pair<double, double>> gaps_;
};

}  // namespace

std::shared_ptr<const Density> make_segment_density(const Segments& scaled) {
    return std::make_shared<SegmentDensity>(scaled);
}

}  // namespace pathwarp
