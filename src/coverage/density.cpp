#include "coverage/density.hpp"

#include "coverage/polynomial_density.hpp"

namespace pathwarp {
namespace {

template <class Real>
class RoundedDensity : public Density {
public:
    explicit RoundedDensity(const Polynomial& polynomial)
        : density_(polynomial), sizes_(rounded_coefficients<double>(polynomial)) {
        for (double& size : sizes_) size = std::abs(size);
    }

    Accuracy accuracy(double width) const override {
        const int bits = std::is_same_v<Real, double> ? 53 : kPrecisionBits<Real> - 2;
        const double operations = 4.0 * static_cast<double>(sizes_.size()) + 20;
        return {.relative = 0x1p-53, .absolute = std::ldexp(operations * horner<double>(sizes_, 1 + width), -bits)};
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

std::pair<double, double> bulk_of(const Density& density) {
    const auto mass = [&](double from, double to) {
        double result = 0;
        density.moments(from, std::min(from, to), std::max(from, to), {&result, 1});
        return result;
    };
    const double tail = 1e-4 * mass(-1, 1);
    const auto end = [&](double outer) {
        double inside = outer;
        for (double step = -outer; std::abs(step) > 1e-12; step /= 2)
            inside += mass(outer, inside + step) < tail ? step : 0;
        return inside;
    };
    return {end(-1), end(1)};
}

std::unique_ptr<Density> make_density(const Polynomial& polynomial, bool is_precise) {
    Rational terms;
    for (const Rational& coefficient : dense_coefficients(polynomial)) terms += abs(coefficient);
    const Polynomial mass = antiderivative(polynomial, 0);
    const double lost_bits = log2_magnitude(Rational(terms / (value_at(mass, 1) - value_at(mass, -1))));
    if (!is_precise && lost_bits < 8 && polynomial.degree() <= 10)
        return std::make_unique<RoundedDensity<double>>(polynomial);
    if (lost_bits + 1.6 * polynomial.degree() < 50) return std::make_unique<RoundedDensity<dd_real>>(polynomial);
    return std::make_unique<RoundedDensity<BigFloat<256>>>(polynomial);
}

}  // namespace pathwarp
