#include "algebra/sign.hpp"

#include <deque>

#include "algebra/factor.hpp"

namespace pathwarp {
namespace {

using Integers = std::vector<mpz_class>;

/// A positive multiple of the coefficients that is whole.
Integers clear_denominators(const std::vector<Rational>& coefficients) {
    mpz_class common = 1;
    for (const Rational& coefficient : coefficients) common = lcm(common, coefficient.get_den());
    Integers result;
    for (const Rational& coefficient : coefficients) {
        result.emplace_back(coefficient.get_num() * (common / coefficient.get_den()));
    }
    return result;
}

/// Gives p(u + 1), which moves [1, 2] to the unit interval.
Integers shifted(Integers p) {
    for (std::size_t done = 1; done < p.size(); ++done) {
        for (std::size_t k = p.size() - 1; k >= done; --k) p[k - 1] += p[k];
    }
    return p;
}

/// Gives 2^degree p(u / 2), which stretches [0, 1/2] to the unit interval and keeps the coefficients whole.
Integers halved(Integers p) {
    for (std::size_t k = 0; k < p.size(); ++k) p[k] <<= p.size() - 1 - k;
    return p;
}

/// Descartes' rule: p has no root in (0, 1) if the coefficients of (1 + u)^degree p(1 / (1 + u)) keep one sign.
/// The bisection by this rule is from Collins and Akritas, "Polynomial real root isolation using Descartes' rule of
/// signs", 1976.
bool may_vanish_on_unit_interval(const Integers& p) {
    bool positive = false;
    bool negative = false;
    for (const mpz_class& coefficient : shifted({p.rbegin(), p.rend()})) {
        positive = positive || coefficient > 0;
        negative = negative || coefficient < 0;
    }
    return positive && negative;
}

struct Piece {
    Rational low;
    Rational width;
    /// Only factors of odd multiplicity change sign. This is their product, with the piece mapped to [0, 1].
    Integers crossings;
};

}  // namespace

std::optional<Rational> find_negative_point(const Polynomial& polynomial, const Rational& low, const Rational& high) {
    if (polynomial.is_zero()) return std::nullopt;
    for (const Rational& end : {low, high}) {
        if (value_at(polynomial, end) < 0) return end;
    }
    Polynomial odd_part = 1;
    for (const Factor& factor : square_free_factors(polynomial)) {
        if (factor.exponent % 2 == 1) odd_part = odd_part * factor.base;
    }
    const Rational width = high - low;
    const Polynomial on_unit = substitute(odd_part, {Polynomial(low) + Polynomial(width) * Polynomial::variable(0)});
    std::deque<Piece> pieces{{low, width, clear_denominators(dense_coefficients(on_unit))}};
    for (; !pieces.empty(); pieces.pop_front()) {
        const Piece& piece = pieces.front();
        const Rational half = piece.width / 2;
        Rational step = half;
        Rational value;
        while ((value = value_at(polynomial, piece.low + step)) == 0) step /= 2;
        if (value < 0) return piece.low + step;
        if (!may_vanish_on_unit_interval(piece.crossings)) continue;
        const Integers left = halved(piece.crossings);
        pieces.push_back({piece.low, half, left});
        pieces.push_back({piece.low + half, half, shifted(left)});
    }
    return std::nullopt;
}

}  // namespace pathwarp
