// What the samples of a closed loop around s = 0 tell about a path. Near s = 0 the path is a Laurent series in
// t = s^(1/c), where c is its winding number, and the samples' Fourier coefficients are the terms of that series.
// See Morgan, Sommese and Wampler, "Computing singular solutions to nonlinear analytic systems", 1990.
#pragma once

#include <algorithm>
#include <numbers>
#include <optional>

#include "endgame/precision.hpp"
#include "endgame/tuning.hpp"
#include "kernels/cpu/wide_lanes.hpp"

namespace pathwarp {

template <class Real>
using Sample = std::vector<Complex<Real>>;

/// Whether two points are one, if each has this relative accuracy.
template <class Real>
bool is_same_sample(const Sample<Real>& first, const Sample<Real>& second, double accuracy) {
    const Real tolerance = CauchyTuning::kNegligibleFactor * accuracy;
    return std::equal(first.begin(), first.end(), second.begin(), [&](const auto& a, const auto& b) {
        return norm(a - b) <= (norm(a) + 1.0) * tolerance * tolerance;
    });
}

template <class Real>
class CircleSamples {
public:
    /// Each turn has kSamplesPerTurn samples, with this relative accuracy.
    CircleSamples(std::vector<Sample<Real>> samples, double accuracy)
        : samples_(std::move(samples)), accuracy_(accuracy), roots_of_unity_{{Real(1.0), Real(0.0)}} {
        const Real angle = atan(Real(1.0)) * 8.0 / Real(static_cast<double>(count()));
        const Complex<Real> step{cos(angle), sin(angle)};
        while (std::ssize(roots_of_unity_) < count()) roots_of_unity_.push_back(roots_of_unity_.back() * step);
    }

    int winding() const { return count() / kSamplesPerTurn; }

    /// Gives the mean. Negative powers betray a pole, a branch point inside the circle, or too few samples.
    std::optional<ExactPoint> finite_end() const {
        ExactPoint mean;
        for (std::size_t i = 0; i < samples_.front().size(); ++i) {
            if (!begins_at(0, i, norm(samples_.front()[i]) + 1.0)) return std::nullopt;
            mean.push_back(to_gaussian(term(0, i)));
        }
        return mean;
    }

    /// Whether the largest coordinate is a negative power of t times a power series, and the others over it are power
    /// series. The path then ends at infinity in that projective chart. One that turned back to a huge root would have
    /// a branch point or a pole inside the circle, and so terms of ever lower order.
    bool ends_at_infinity() const {
        const Sample<Real>& first = samples_.front();
        const auto is_smaller = [](const auto& a, const auto& b) { return norm(a) < norm(b); };
        const std::size_t largest = std::max_element(first.begin(), first.end(), is_smaller) - first.begin();
        const Complex<Real> ratio = samples_[1][largest] * reciprocal(first[largest]);
        const double angle = std::atan2(to_double(ratio.im), to_double(ratio.re));
        if (!std::isfinite(angle)) return false;
        // The samples give the order only up to a multiple of their number.
        const int order = static_cast<int>(std::lround(angle * count() / (2 * std::numbers::pi)));
        const Real size = norm(first[largest]);
        if (order == 0 || !(norm(term(order, largest)) * 4.0 > size) || !begins_at(order, largest, size)) return false;
        CircleSamples chart = *this;
        for (Sample<Real>& sample : chart.samples_) {
            const Complex<Real> scale = reciprocal(sample[largest]);
            for (Complex<Real>& x : sample) x = x * scale;
        }
        return chart.finite_end().has_value();
    }

private:
    int count() const { return static_cast<int>(samples_.size()); }

    /// The term in t^order of a coordinate, plus those whose orders differ by a multiple of count().
    Complex<Real> term(int order, std::size_t coordinate) const {
        const int stride = (-order % count() + count()) % count();
        Complex<Real> sum{Real(0.0), Real(0.0)};
        for (int j = 0; j < count(); ++j) sum = sum + samples_[j][coordinate] * roots_of_unity_[j * stride % count()];
        return sum * (Real(1.0) / Real(static_cast<double>(count())));
    }

    /// Whether the terms for one power of s below this order are negligible against the squared size.
    bool begins_at(int order, std::size_t coordinate, const Real& size) const {
        const Real tolerance = CauchyTuning::kNegligibleFactor * accuracy_;
        for (int k = 1; k <= winding(); ++k) {
            if (!(norm(term(order - k, coordinate)) <= size * tolerance * tolerance)) return false;
        }
        return true;
    }

    std::vector<Sample<Real>> samples_;
    double accuracy_;
    std::vector<Complex<Real>> roots_of_unity_;
};

}  // namespace pathwarp
