#include "start/factored_system.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/factor.hpp"
#include "algebra/tuning.hpp"

namespace pathwarp {

int log2_norm(const Polynomial& polynomial) {
    double largest = -HUGE_VAL;
    for (const auto& term : polynomial.terms()) largest = std::max(largest, log2_magnitude(term.second));
    double sum = 0;
    for (const auto& term : polynomial.terms()) sum += std::exp2(2 * (log2_magnitude(term.second) - largest));
    return static_cast<int>(std::lround(largest + std::log2(sum) / 2));
}

EquationFactor::EquationFactor(const Formula& unscaled, int multiplicity)
    : formula(unscaled), exponent(multiplicity), degree(unscaled.expanded.degree()), weight(1) {
    const int bits = log2_norm(formula.expanded);
    if (std::abs(bits) <= ScalingTuning::kHarmlessNormBits) {
        weight = std::ldexp(1.0, bits);
    } else {
        formula = scaled(formula, power(Rational(2), -bits));
    }
}

Formula normalized(const Formula& equation) {
    const EquationFactor whole(equation, 1);
    return scaled(whole.formula, 1 / whole.weight);
}

FactoredSystem::Factors FactoredSystem::as_factors(const Formula& whole, const std::vector<Factor>& factors) {
    if (factors.size() == 1 && factors.front().exponent == 1) return {{whole, 1}};
    Factors all;
    for (const Factor& factor : factors) all.emplace_back(Formula(factor.base), factor.exponent);
    return all;
}

FactoredSystem FactoredSystem::factor(const std::vector<Formula>& equations) {
    std::vector<Factors> factored(equations.size());
    for (std::size_t i = 0; i < equations.size(); ++i)
        factored[i] = as_factors(equations[i], irreducible_factors(equations[i].expanded));
    return FactoredSystem(std::move(factored));
}

FactoredSystem FactoredSystem::unfactored(const std::vector<Formula>& equations) {
    std::vector<Factors> whole(equations.size());
    for (std::size_t i = 0; i < equations.size(); ++i) whole[i].emplace_back(equations[i], 1);
    return FactoredSystem(std::move(whole));
}

mpz_class FactoredSystem::subsystem_count() const {
    mpz_class count = 1;
    for (const Factors& factors : equations_) count *= factors.size();
    return count;
}

bool FactoredSystem::has_no_repeated_factor() const {
    return std::ranges::all_of(equations_, [](const Factors& factors) {
        return std::ranges::all_of(factors, [](const EquationFactor& factor) { return factor.exponent == 1; });
    });
}

mpz_class FactoredSystem::bezout_number() const {
    mpz_class count = 1;
    for (const Factors& factors : equations_) {
        int degree = 0;
        for (const EquationFactor& factor : factors) degree += factor.degree;
        count *= degree;
    }
    return count;
}

std::vector<int> FactoredSystem::choices(std::uint64_t subsystem) const {
    std::vector<int> digits;
    for (const Factors& factors : equations_) {
        digits.push_back(static_cast<int>(subsystem % factors.size()));
        subsystem /= factors.size();
    }
    return digits;
}

FactoredSystem FactoredSystem::with_prefix(std::uint64_t subsystem, int length) const {
    const std::vector<int> chosen = choices(subsystem);
    std::vector<Factors> kept(size());
    for (int i = 0; i < size(); ++i) kept[i] = i < length ? Factors{equations_[i][chosen[i]]} : equations_[i];
    return FactoredSystem(std::move(kept));
}

bool FactoredSystem::is_real(std::uint64_t subsystem) const {
    const std::vector<int> chosen = choices(subsystem);
    for (int i = 0; i < size(); ++i) {
        if (!equations_[i][chosen[i]].formula.expanded.is_real()) return false;
    }
    return true;
}

std::vector<const Polynomial*> FactoredSystem::polynomials() const {
    std::vector<const Polynomial*> all;
    for (const Factors& factors : equations_) {
        for (const EquationFactor& factor : factors) all.push_back(&factor.formula.expanded);
    }
    return all;
}

Selector::Selector(Homotopy& homotopy, std::size_t options) : first_(homotopy.parameters.size()) {
    for (std::size_t k = 0; k < options && options > 1; ++k)
        switches_.push_back(homotopy.add_parameter(ParameterKind::real));
}

Expression Selector::pick(const std::vector<Expression>& options) const {
    std::vector<Expression> terms = options;
    for (std::size_t k = 0; k < switches_.size(); ++k) terms[k] = switches_[k] * options[k];
    return Expression::sum(std::move(terms));
}

void Selector::choose(int option, std::span<std::complex<double>> parameters) const {
    if (!switches_.empty()) parameters[first_ + option] = 1;
}

}  // namespace pathwarp
