#include "witness/slices.hpp"

#include <cmath>

namespace pathwarp {

Gaussian short_number(std::complex<double> value, double size) {
    constexpr int kBits = 16;
    const double unit = std::ldexp(1.0, std::ilogb(size) - kBits);
    return {Rational(std::round(value.real() / unit) * unit), Rational(std::round(value.imag() / unit) * unit)};
}

Gaussian random_number(Random& random, double size) {
    const double modulus = size * (0.75 + random.uniform() / 2);
    return short_number(modulus * random.unit(), size);
}

Slice Slice::draw(int dimension, int unknowns, Random& random) {
    const auto draw_form = [&] {
        Polynomial form;
        std::vector<Expression> terms;
        for (int i = 0; i < unknowns; ++i) {
            const Gaussian coefficient = random_number(random, 1 / std::sqrt(unknowns));
            form += coefficient * Polynomial::variable(i);
            terms.push_back(Expression::datum(coefficient) * Expression::variable(i));
        }
        return Formula(std::move(form), Expression::sum(std::move(terms)));
    };
    Slice slice{{}, {}, draw_form().form};
    for (int j = 0; j < dimension; ++j) {
        slice.forms.push_back(draw_form());
        slice.offsets.push_back(random_number(random));
    }
    return slice;
}

Slice Slice::first(int count) const {
    return {{forms.begin(), forms.begin() + count}, {offsets.begin(), offsets.begin() + count}, tilt};
}

std::vector<Point> Slice::rows(std::size_t unknowns) const {
    std::vector<Point> all;
    for (const Formula& form : forms) {
        Point& row = all.emplace_back(unknowns);
        for (const auto& [monomial, coefficient] : form.expanded.terms())
            row[monomial.size() - 1] = nearest_complex(coefficient);
    }
    return all;
}

Formula Slice::hyperplane(int index) const {
    return {forms[index].expanded - offsets[index], forms[index].form - Expression::datum(offsets[index])};
}

}  // namespace pathwarp
