#include "coverage/tabulated.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "coverage/quadrature.hpp"

namespace pathwarp {
namespace {

void check_weight(const Rational& weight, const Rational& position) {
    if (weight < 0)
        throw InputError(fmt::format("the weight at {} is negative: {}", approximate(position), approximate(weight)));
}

void sort_samples(std::vector<Sample>& samples, bool allows_repeats) {
    std::stable_sort(samples.begin(), samples.end(),
                     [](const Sample& a, const Sample& b) { return a.position < b.position; });
    for (std::size_t k = 0; k < samples.size(); ++k) {
        check_weight(samples[k].weight, samples[k].position);
        if (k == 0 || samples[k].position != samples[k - 1].position) continue;
        if (allows_repeats && samples[k].weight == samples[k - 1].weight) continue;
        throw InputError(fmt::format("the position {} is in the table twice, with the weights {} and {}",
                                     approximate(samples[k].position), approximate(samples[k - 1].weight),
                                     approximate(samples[k].weight)));
    }
    if (samples.size() < 2 || samples.front().position == samples.back().position)
        throw InputError("the table needs at least two positions");
}

/// The part of the segment in the domain, unless it has no mass.
std::optional<Segment> clip(const Segment& segment, const Domain& domain) {
    const auto& [low, high] = segment.span;
    const Interval span{std::max(low, domain.low.value_or(low)), std::min(high, domain.high.value_or(high))};
    if (span.low >= span.high || segment.at_low + segment.at_high == 0) return std::nullopt;
    if (span.low == low && span.high == high) return segment;
    const Rational slope = (segment.at_high - segment.at_low) / (high - low);
    return Segment{span, segment.at_low + slope * (span.low - low), segment.at_low + slope * (span.high - low)};
}

class SegmentDensity : public Density {
public:
    struct Piece {
        /// At `low + y`, as a sum of positive terms.
        double value(double from, double y) const {
            return (at_low * ((high - from) - y) + at_high * ((from - low) + y)) / (high - low);
        }

        double low;
        double high;
        double at_low;
        double at_high;
    };

    explicit SegmentDensity(std::vector<Piece> pieces) : pieces_(std::move(pieces)) {
        for (const Piece& piece : pieces_) narrowest_ = std::min(narrowest_, piece.high - piece.low);
    }

    double value(double x) const override {
        const auto piece = first_past(std::min(x, 1 - 0x1p-53));
        return piece == pieces_.end() || x < piece->low ? 0 : piece->value(x, 0);
    }

    void moments(double centre, double low, double high, std::span<double> moments) const override {
        std::fill(moments.begin(), moments.end(), 0);
        for (auto piece = first_past(low); piece != pieces_.end() && piece->low < high; ++piece) {
            const double from = std::max(low, piece->low);
            const auto density = [&](double y) { return piece->value(from, y); };
            add_moments(static_cast<int>(moments.size()) / 2 + 1, from - centre, std::min(high, piece->high) - from,
                        density, moments);
        }
    }

    std::vector<std::pair<double, double>> gaps() const override {
        std::vector<std::pair<double, double>> found;
        for (std::size_t k = 1; k < pieces_.size(); ++k) {
            if (pieces_[k - 1].high < pieces_[k].low) found.emplace_back(pieces_[k - 1].high, pieces_[k].low);
        }
        return found;
    }

    Accuracy accuracy(double width) const override {
        const double pieces = std::min(static_cast<double>(pieces_.size()), 2 + width / narrowest_);
        return {.relative = 0x1p-53 * (64 + 10 * pieces), .of_model = 0x1p-51 / narrowest_};
    }

private:
    std::vector<Piece>::const_iterator first_past(double x) const {
        return std::partition_point(pieces_.begin(), pieces_.end(),
                                    [x](const Piece& piece) { return piece.high <= x; });
    }

    std::vector<Piece> pieces_;
    double narrowest_ = 2;
};

}  // namespace

Segments piecewise_linear(std::vector<Sample> samples) {
    sort_samples(samples, true);
    Segments segments;
    for (std::size_t k = 1; k < samples.size(); ++k) {
        const Sample& left = samples[k - 1];
        if (left.position < samples[k].position)
            segments.push_back({{left.position, samples[k].position}, left.weight, samples[k].weight});
    }
    return segments;
}

Segments histogram(std::vector<Sample> samples) {
    sort_samples(samples, false);
    std::vector<std::pair<Interval, Rational>> bins;
    for (std::size_t k = 0; k < samples.size(); ++k) {
        const auto half_gap = [&](std::size_t right) -> Rational {
            return (samples[right].position - samples[right - 1].position) / 2;
        };
        const Rational& centre = samples[k].position;
        bins.emplace_back(Interval{centre - half_gap(std::max<std::size_t>(k, 1)),
                                   centre + half_gap(std::min(k + 1, samples.size() - 1))},
                          samples[k].weight);
    }
    return histogram(std::move(bins));
}

Segments histogram(std::vector<std::pair<Interval, Rational>> bins) {
    std::stable_sort(bins.begin(), bins.end(), [](const auto& a, const auto& b) { return a.first.low < b.first.low; });
    Segments segments;
    for (const auto& [span, mass] : bins) {
        check_weight(mass, span.low);
        if (span.low >= span.high || (!segments.empty() && span.low < segments.back().span.high)) {
            throw InputError(fmt::format("the bin from {} to {} is empty or overlaps another", approximate(span.low),
                                         approximate(span.high)));
        }
        const Rational height = mass / (span.high - span.low);
        segments.push_back({span, height, height});
    }
    return segments;
}

Interval effective_support(const Segments& segments, const Domain& domain) {
    const auto has_mass = [&](const Segment& segment) { return clip(segment, domain).has_value(); };
    const auto first = std::find_if(segments.begin(), segments.end(), has_mass);
    if (first == segments.end())
        throw InputError("the density is zero everywhere on the interval, so every placement costs the same");
    return {clip(*first, domain)->span.low,
            clip(*std::find_if(segments.rbegin(), segments.rend(), has_mass), domain)->span.high};
}

ScaledDensity scale_segments(const Segments& segments, const Interval& interval) {
    const Domain domain{interval.low, interval.high};
    Segments kept;
    Rational unit;
    for (const Segment& segment : segments) {
        if (std::optional<Segment> part = clip(segment, domain)) {
            unit = std::max({unit, part->at_low, part->at_high});
            kept.push_back(std::move(*part));
        }
    }
    const Rational stretch = 2 / (interval.high - interval.low);
    const auto scaled = [&](const Rational& position) {
        return nearest_double((position - interval.low) * stretch - 1);
    };
    std::vector<SegmentDensity::Piece> pieces;
    for (const auto& [span, at_low, at_high] : kept) {
        pieces.push_back(
            {scaled(span.low), scaled(span.high), nearest_double(at_low / unit), nearest_double(at_high / unit)});
        if (pieces.back().low == pieces.back().high) {
            throw InputError(fmt::format("the positions near {} are too close for a double to tell them apart",
                                         approximate(span.low)));
        }
    }
    return {std::make_shared<SegmentDensity>(std::move(pieces)), unit};
}

}  // namespace pathwarp
