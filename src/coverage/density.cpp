#include "coverage/density.hpp"

#include "coverage/polynomial_density.hpp"

namespace pathwarp {
namespace {

template <class Real>
class RoundedDensity : public Density {
public:
    explicit RoundedDensity(const Polynomial& polynomial) : density_(polynomial) {}

    double value(double x) const override { return to_double(density_.value(Real(x))); }

    void moments(double centre, double low, double high, std::span<double> moments) const override {
        std::array<Real, 2 * limits::kCostDegree + 1> precise;
        density_.moments(Real(centre), Real(low), Real(high), std::span(precise).first(moments.size()));
        for (std::size_t k = 0; k < moments.size(); ++k) moments[k] = to_double(precise[k]);
    }

private:
    PolynomialDensity<Real> density_;
};

}  // namespace

std::unique_ptr<Density> make_density(const Polynomial& polynomial) {
    Rational terms;
    for (const Rational& coefficient : dense_coefficients(polynomial)) terms += abs(coefficient);
    const Polynomial mass = antiderivative(polynomial, 0);
    const double lost_bits = log2_magnitude(Rational(terms / (value_at(mass, 1) - value_at(mass, -1))));
    if (lost_bits < 8 && polynomial.degree() <= 10) return std::make_unique<RoundedDensity<double>>(polynomial);
    if (lost_bits + polynomial.degree() < 56) return std::make_unique<RoundedDensity<dd_real>>(polynomial);
    return std::make_unique<RoundedDensity<BigFloat<256>>>(polynomial);
}

}  // namespace pathwarp
