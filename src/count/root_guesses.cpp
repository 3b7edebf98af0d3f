#include "count/root_guesses.hpp"

#include <algorithm>
#include <numbers>

namespace pathwarp {
namespace {

struct GuessTuning {
    /// The shift to the centroid has this many bits, and the second number more for each degree. Where those are too
    /// few, the circles are wider than they need be.
    static constexpr slong kShiftBits = 128;
    static constexpr slong kShiftBitsPerDegree = 4;
    /// One of its multiply-adds costs this many operations, and one more for each bit.
    static constexpr double kShiftPrice = 1000;
    /// The centroid is taken if that shrinks the largest term by this many bits, and the second for each degree.
    static constexpr double kLeastShiftGain = 16;
    static constexpr double kLeastShiftGainPerDegree = 0.25;
};

/// These are log2 |c_k| for the coefficients c_k, and minus infinity for a zero.
using Heights = std::vector<double>;

/// The roots' magnitudes follow from the slopes of the upper hull of the points (k, log |c_k|).
void place_on_circles(const Heights& heights, ArbMatrix& roots) {
    const int degree = static_cast<int>(heights.size()) - 1;
    for (int low = std::isinf(heights.front()) ? 1 : 0, high = 0; low < degree; low = high) {
        double slope = -HUGE_VAL;
        for (int k = low + 1; k <= degree; ++k) {
            if (const double next = (heights[k] - heights[low]) / (k - low); next >= slope)
                std::tie(slope, high) = std::pair(next, k);
        }
        for (int k = low; k < high; ++k) {
            // The offset keeps the points of a real polynomial from being symmetric about the real axis.
            const double angle = 2 * std::numbers::pi * (k - low) / (high - low) + 0.7 + low;
            const std::complex<double> z = std::polar(std::exp2(std::floor(slope) - slope), angle);
            acb_set_d_d(roots(k), z.real(), z.imag());
            acb_mul_2exp_si(roots(k), roots(k), -static_cast<slong>(std::floor(slope)));
        }
    }
}

/// Gives the heights of f(centre + t), by repeated synthetic division.
Heights shifted_heights(const ExactPoint& coefficients, acb_srcptr centre, slong bits) {
    const int degree = static_cast<int>(coefficients.size()) - 1;
    ArbMatrix shifted(degree + 1, 1);
    for (int k = 0; k <= degree; ++k) set_ball(shifted(k), coefficients[k], bits);
    Heights heights;
    mag_t bound;
    mag_init(bound);
    for (int low = 0; low <= degree; ++low) {
        for (int k = degree; k-- > low;) acb_addmul(shifted(k), shifted(k + 1), centre, bits);
        acb_get_mag(bound, shifted(low));
        heights.push_back(mag_is_zero(bound) != 0 ? -HUGE_VAL : mag_get_d_log2_approx(bound));
    }
    mag_clear(bound);
    return heights;
}

double largest_term(const Heights& heights, double log2_radius) {
    double largest = -HUGE_VAL;
    for (int k = 0; k < std::ssize(heights); ++k) largest = std::max(largest, heights[k] + k * log2_radius);
    return largest;
}

}  // namespace

void guess_roots(const Eliminant<Gaussian>& eliminant, ArbMatrix& roots, Budget& budget) {
    const int degree = static_cast<int>(eliminant.degree());
    ExactPoint coefficients = eliminant.polynomials.front();
    coefficients.push_back(eliminant.leading);
    Heights heights;
    for (const Gaussian& c : coefficients) heights.push_back(c.is_zero() ? -HUGE_VAL : log2_magnitude(c));

    const slong bits = GuessTuning::kShiftBits + GuessTuning::kShiftBitsPerDegree * degree;
    budget.spend((GuessTuning::kShiftPrice + static_cast<double>(bits)) * degree * degree / 2);
    ArbMatrix scratch(2, 1);
    acb_ptr centroid = scratch(0);
    set_ball(centroid, coefficients[degree - 1], GuessTuning::kShiftBits);
    set_ball(scratch(1), eliminant.leading * Gaussian(-degree), GuessTuning::kShiftBits);
    acb_div(centroid, centroid, scratch(1), GuessTuning::kShiftBits);
    acb_get_mid(centroid, centroid);
    const Heights shifted = shifted_heights(coefficients, centroid, bits);

    // This is the geometric mean of the roots' distances from the centroid.
    const double log2_radius = (shifted.front() - shifted.back()) / degree;
    const double least_gain = GuessTuning::kLeastShiftGain + GuessTuning::kLeastShiftGainPerDegree * degree;
    if (std::isinf(log2_radius) || largest_term(shifted, log2_radius) + least_gain > largest_term(heights, log2_radius))
        return place_on_circles(heights, roots);
    place_on_circles(shifted, roots);
    for (int k = 0; k < degree; ++k) {
        acb_add(roots(k), roots(k), centroid, bits);
        acb_get_mid(roots(k), roots(k));
    }
}

}  // namespace pathwarp
