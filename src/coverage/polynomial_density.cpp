#include "coverage/polynomial_density.hpp"

namespace pathwarp {
namespace {

/// These choose the numbers in which moments are computed. The error bounds hold for any choice.
struct PrecisionTuning {
    /// Doubles are taken if the mass cancels fewer bits of the coefficients than this, up to this degree.
    static constexpr double kLostBitsInDouble = 8;
    static constexpr int kDegreeInDouble = 10;
    /// Double-doubles are taken while they leave a double's precision. A Taylor shift may lose log2(3) bits a degree.
    static constexpr double kLostBitsInDoubleDouble = 50;
    static constexpr double kLostBitsPerDegree = 1.6;
};

template <class Real>
class RoundedDensity : public Density {
public:
    explicit RoundedDensity(const Polynomial& polynomial)
        : density_(polynomial), sizes_(rounded_coefficients<double>(polynomial)) {
        for (double& size : sizes_) size = std::abs(size);
    }

    /// The model is the exact polynomial, and every error is a share of its terms' magnitudes, which on the stretch
    /// sum to at most sizes(1 + width). With d as the degree, a term takes these roundings: its coefficient 1, the
    /// Taylor shift 2d, the power of the width 2 (d + order + 1), a quotient and a product 2, and the sum d + 1.
    /// The result is then rounded to a double.
    Accuracy accuracy(double width, int order) const override {
        // One operation of a double-double is off by up to 2^-102.
        const int bits = std::is_same_v<Real, double> ? 53 : kPrecisionBits<Real> - 2;
        const double roundings = 5.0 * static_cast<double>(sizes_.size()) + 2 * order + 1;
        return {.relative = kRoundoff, .absolute = std::ldexp(roundings * horner<double>(sizes_, 1 + width), -bits)};
    }

    double value(double x) const override { return to_double(density_.value(Real(x))); }

    void moments(double centre, double low, double high, std::span<double> moments) const override {
        std::array<Real, 2 * limits::kCostDegree + 1> precise;
        density_.moments(Real(centre), Real(low), Real(high), std::span(precise).first(moments.size()));
        for (std::size_t k = 0; k < moments.size(); ++k) moments[k] = to_double(precise[k]);
    }

private:
    PolynomialDensity<Real> density_;
    std::vector<double> sizes_;
};

}  // namespace

std::unique_ptr<Density> make_density(const Polynomial& polynomial, bool is_precise) {
    Rational terms;
    for (const Rational& coefficient : dense_coefficients(polynomial)) terms += abs(coefficient);
    const Polynomial mass = antiderivative(polynomial, 0);
    const double lost_bits = log2_magnitude(Rational(terms / (value_at(mass, 1) - value_at(mass, -1))));
    if (!is_precise && lost_bits < PrecisionTuning::kLostBitsInDouble &&
        polynomial.degree() <= PrecisionTuning::kDegreeInDouble)
        return std::make_unique<RoundedDensity<double>>(polynomial);
    if (lost_bits + PrecisionTuning::kLostBitsPerDegree * polynomial.degree() <
        PrecisionTuning::kLostBitsInDoubleDouble)
        return std::make_unique<RoundedDensity<dd_real>>(polynomial);
    return std::make_unique<RoundedDensity<BigFloat<256>>>(polynomial);
}

}  // namespace pathwarp
