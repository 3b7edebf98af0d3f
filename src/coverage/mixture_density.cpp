// The model is the sum of the parts, with their rounded numbers and their tails cut off. The error bounds assume that
// std::exp is accurate to one unit in the last place.
#include "coverage/mixture_density.hpp"

#include <algorithm>
#include <cmath>

#include "coverage/quadrature.hpp"

namespace pathwarp {
namespace {

/// The ends of the stretch on which a part is not zero.
std::pair<double, double> support_of(const MixturePart& part) {
    const double reach = part.reach * part.scale;
    return {part.shape == Shape::exponential ? part.location : part.location - reach, part.location + reach};
}

/// A rule with r nodes beyond half the order is exact for a moment of any polynomial of degree below 2r. On a step of
/// h scales, Chebyshev interpolation finds one within the share 2e (g h / 4)^(2r) / (2r)! of the density, where g is 1,
/// or z + 1 + sqrt(2r) for a normal. The weights are positive, so the rule's error is at most twice that share. For
/// steps of this share of the longest, it is below u / 100.
int spare_nodes(double share) { return share < 2e-3 ? 3 : share < 0.1 ? 5 : 9; }

/// Integrates from one point to another, away from the centre, on one flank of the part.
void add_flank(MomentSum& sum, int order, const MixturePart& part, double centre, double from, double to) {
    const double side = to > from ? 1 : -1;
    const double slope = std::max(from, to) > part.location ? side : -side;
    while (side * (to - from) > 0) {
        const double z = std::abs(from - part.location) / part.scale;
        // The density changes by about a factor e at most over such a step.
        const double longest = part.scale / (part.shape == Shape::normal ? 2 + z : 1);
        const double end = side * (to - from) <= longest ? to : from + side * longest;
        const double width = std::abs(end - from);
        const double run = slope * width / part.scale;
        sum.add(
            (order + 1) / 2 + spare_nodes(width / longest), side, std::abs(from - centre), width,
            [&](const QuadratureNode& node) { return part.peak * std::exp(-decay(part.shape, z + node.place * run)); });
        from = end;
    }
}

class MixtureDensity : public Density {
public:
    explicit MixtureDensity(std::vector<MixturePart> parts) : parts_(std::move(parts)) {
        for (const MixturePart& part : parts_) bound_errors(part);
    }

    double value(double x) const override {
        double sum = 0;
        for (const MixturePart& part : parts_) {
            if (x >= part.location || part.shape != Shape::exponential)
                sum += part.peak * std::exp(-decay(part.shape, std::abs(x - part.location) / part.scale));
        }
        return sum;
    }

    void moments(double centre, double low, double high, std::span<double> moments) const override {
        MomentSum sum(moments.size());
        const int order = static_cast<int>(moments.size()) - 1;
        for (const MixturePart& part : parts_) {
            const auto [first, last] = support_of(part);
            for (const auto& [from, to] : {std::pair(std::max(low, first), std::min(high, part.location)),
                                           std::pair(std::max(low, part.location), std::min(high, last))}) {
                if (from >= to) continue;
                if (from < centre) add_flank(sum, order, part, centre, std::min(to, centre), from);
                if (to > centre) add_flank(sum, order, part, centre, std::max(from, centre), to);
            }
        }
        sum.store(moments);
    }

    std::vector<std::pair<double, double>> gaps() const override {
        std::vector<std::pair<double, double>> supports(parts_.size());
        std::transform(parts_.begin(), parts_.end(), supports.begin(), support_of);
        std::sort(supports.begin(), supports.end());
        std::vector<std::pair<double, double>> found;
        double covered = supports.front().second;
        for (const auto& [low, high] : supports) {
            if (low > covered && covered >= -1 && low <= 1) found.emplace_back(covered, low);
            covered = std::max(covered, high);
        }
        return found;
    }

    Accuracy accuracy(double /*width*/, int order) const override {
        return {.relative = MomentSum::relative_error(order, steps_) + value_error_, .absolute = underflow_error_};
    }

    double model_error() const override { return model_error_; }

private:
    void bound_errors(const MixturePart& part) {
        // The end of the support is rounded, which is less than one more scale.
        const double farthest = part.reach + 1;
        const double slope = part.shape == Shape::normal ? farthest : 1;
        // At a node, z is off by 3u of its largest value and by 5u of the step, and the square adds u. That makes
        // 7u decay + 5u in the exponent. The exponential adds 2u, the peak's product u, and the rule less than u.
        value_error_ = std::max(value_error_, (7 * decay(part.shape, farthest) + 9) * kRoundoff);
        // An exponential that underflows is off by 2^-1074, and a peak outside the interval may be huge.
        underflow_error_ += part.peak * 0x1p-1073;
        steps_ += 2 * (2 + (slope + 2) * farthest);
        // The true z differs by at most u (2 |location| / scale + z), and the decay by `slope` times that. The peak
        // took four roundings. A ratio of exp(-x) is at least 1 - x.
        const double shift = 2 * std::abs(part.location) / part.scale + farthest;
        model_error_ = std::max(model_error_, (2 * slope * shift + 4) * kRoundoff);
    }

    std::vector<MixturePart> parts_;
    double value_error_ = 0;
    double underflow_error_ = 0;
    double steps_ = 0;
    double model_error_ = 0;
};

}  // namespace

std::shared_ptr<const Density> make_mixture_density(std::vector<MixturePart> parts) {
    return std::make_shared<MixtureDensity>(std::move(parts));
}

}  // namespace pathwarp
