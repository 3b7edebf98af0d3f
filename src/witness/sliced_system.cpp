#include "witness/sliced_system.hpp"

#include <algorithm>
#include <climits>

#include "algebra/scaling.hpp"
#include "solve/counted_search.hpp"
#include "solve/irrational_roots.hpp"
#include "solve/nearness.hpp"

namespace pathwarp {
namespace {

/// Linear equations in echelon form.
class LinearSpan {
public:
    /// Gives what is left of the equation after elimination, and keeps that unless it is constant.
    Polynomial add(Polynomial equation) {
        for (const Polynomial& row : rows_) {
            const Gaussian factor = equation.coefficient(row.terms().rbegin()->first);
            if (!factor.is_zero()) equation += -factor * row;
        }
        if (!equation.is_constant()) rows_.push_back(reciprocal(equation.terms().rbegin()->second) * equation);
        return equation;
    }

private:
    std::vector<Polynomial> rows_;
};

/// A count together with the equations that it reads.
struct OwningCount {
    OwningCount(std::vector<Polynomial> all, int variables, const ConstantField* field, const Random& random,
                const std::atomic<bool>* cancel)
        : equations(std::move(all)), count({equations, variables, field}, random, cancel) {}

    std::vector<Polynomial> equations;
    ExactCount count;
};

/// The trace test takes up to 12 bits for each bit of height. Rational coefficients are exact.
int bits_of_coefficients(const PolynomialSystem& system) {
    if (system.constants.empty()) return INT_MAX;
    const int height = std::max(height_of_constants(system.constants), coefficient_height(system.equations));
    return CoefficientRounder::kTrackedBits + 12 * height;
}

}  // namespace

SlicedSystem::SlicedSystem(const PolynomialSystem& system, Random random)
    : system_(system),
      coefficient_bits_(bits_of_coefficients(system)),
      round_(system, system.constants.empty() ? 0 : coefficient_bits_),
      most_dimension_(own_size()) {
    std::vector<Formula> rounded;
    for (const Formula& equation : system.equations)
        rounded.push_back(system.constants.empty() ? equation : Formula(round_(equation.expanded)));
    exponents_ = balancing_exponents(rounded, system.size());

    LinearSpan linear;
    bool is_contradictory = false;
    std::vector<Formula> kept;
    for (std::size_t k = 0; k < rounded.size(); ++k) {
        const Formula& given = system.equations[k];
        const bool is_linear = given.expanded.degree() == 1 && given.expanded.variable_count() <= own_size();
        if (const Polynomial rest = is_linear ? linear.add(given.expanded) : rounded[k].expanded; rest.is_constant()) {
            is_contradictory = is_contradictory || !rest.is_zero();
            continue;
        }
        const EquationFactor normalized(rescale(rounded[k], exponents_), 1);
        kept.push_back(scaled(normalized.formula, 1 / normalized.weight));
        (is_linear || k + system.reciprocals >= rounded.size() ? ambient_ : others_).push_back({kept.back(), &given});
        most_dimension_ -= is_linear ? 1 : 0;
    }
    if (is_contradictory) most_dimension_ = -1;
    std::stable_sort(others_.begin(), others_.end(), [](const Equation& a, const Equation& b) {
        return a.scaled.expanded.degree() > b.scaled.expanded.degree();
    });
    caution_.height =
        system.constants.empty() ? coefficient_height(kept) : height_with_constants(system, exponents_, kept);
    for (const Formula& equation : kept) caution_.degree = std::max(caution_.degree, equation.expanded.degree());
    slice_ = Slice::draw(most_dimension_, own_size(), random);
}

double SlicedSystem::bezout_number(int dimension) const {
    double product = 1;
    for (const auto part : {std::span(ambient_), std::span(others_).first(most_dimension_ - dimension)}) {
        for (const Equation& equation : part) product *= equation.scaled.expanded.degree();
    }
    return product;
}

std::vector<Polynomial> SlicedSystem::equations() const {
    std::vector<Polynomial> all;
    for (const std::vector<Equation>* part : {&ambient_, &others_}) {
        for (const Equation& equation : *part) all.push_back(equation.scaled.expanded);
    }
    return all;
}

std::vector<Polynomial> SlicedSystem::own_equations() const {
    std::vector<Polynomial> own;
    for (const Polynomial& equation : equations()) {
        if (equation.variable_count() <= own_size()) own.push_back(unscaled(equation));
    }
    return own;
}

Polynomial SlicedSystem::unscaled(const Polynomial& polynomial) const {
    std::vector<int> inverse;
    std::ranges::transform(exponents_, std::back_inserter(inverse), std::negate());
    return rescale(polynomial, inverse);
}

std::vector<Formula> SlicedSystem::factors() {
    std::vector<Formula> all;
    for (const std::vector<Equation>* part : {&ambient_, &others_}) {
        for (const auto& [whole, given] : *part) {
            for (EquationFactor& factor :
                 FactoredSystem::as_factors(whole, round_.factors(given->expanded, exponents_))) {
                const auto is_same = [&](const Formula& known) {
                    return ratio_of(factor.formula.expanded, known.expanded).has_value();
                };
                if (std::ranges::none_of(all, is_same)) all.push_back(std::move(factor.formula));
            }
        }
    }
    return all;
}

Formula SlicedSystem::combination(std::size_t kept, std::size_t first_spare, Random& random) const {
    Formula sum = others_[kept].scaled;
    const auto spares = std::span(others_).subspan(first_spare);
    if (spares.empty()) return sum;
    std::vector<Expression> terms{sum.form};
    for (const Equation& spare : spares) {
        const Gaussian multiplier = random_number(random, 1 / std::sqrt(spares.size()));
        sum.expanded += multiplier * spare.scaled.expanded;
        terms.push_back(Expression::datum(multiplier) * spare.scaled.form);
    }
    return {std::move(sum.expanded), Expression::sum(std::move(terms))};
}

std::vector<Formula> SlicedSystem::draw_rows(int dimension, Random& random) const {
    std::vector<Formula> rows;
    for (const Equation& equation : ambient_) rows.push_back(equation.scaled);
    const int count = most_dimension_ - dimension;
    for (int k = 0; k < count; ++k) rows.push_back(combination(k, count, random));
    return rows;
}

Formula SlicedSystem::draw_last_row(int dimension, Random& random) const {
    const int count = most_dimension_ - dimension;
    return combination(count - 1, count, random);
}

PolynomialSystem SlicedSystem::exact_system(int dimension) const {
    PolynomialSystem exact{system_.variables, {}, {}, {}, {}, 0, system_.constants};
    for (const std::vector<Equation>* part : {&ambient_, &others_}) {
        for (const Equation& equation : *part) exact.equations.push_back(*equation.given);
    }
    for (int j = 0; j < dimension; ++j) exact.equations.emplace_back(unscaled(slice_.hyperplane(j).expanded));
    return exact;
}

std::shared_ptr<ExactCount> SlicedSystem::make_count(int dimension, const JobContext& context) {
    if (!context.platform().counts_roots) return nullptr;
    if (!system_.constants.empty() && !field_) field_.emplace(system_.constants);
    if (field_ && !field_->is_faithful()) return nullptr;
    PolynomialSystem exact = exact_system(dimension);
    const Random primes = stream_of_primes(exact.equations, context);
    std::vector<Polynomial> equations;
    for (Formula& equation : exact.equations) equations.push_back(std::move(equation.expanded));
    const auto owner = std::make_shared<OwningCount>(std::move(equations), system_.size(), field_ ? &*field_ : nullptr,
                                                     primes, context.cancel_flag());
    return {owner, &owner->count};
}

RootSearch SlicedSystem::make_search(int dimension, std::vector<Formula> rows) const {
    RootSearch search{.equations = std::move(rows), .height = caution_.height};
    search.has_reciprocals = system_.reciprocals > 0;
    search.counts_generously = true;
    if (dimension > least_dimension()) search.originals = equations();
    for (int j = 0; j < dimension; ++j) {
        search.equations.push_back(slice_.hyperplane(j));
        if (dimension > least_dimension()) search.originals.push_back(search.equations.back().expanded);
    }
    return search;
}

Outcome<std::vector<Root>> SlicedSystem::find_points(int dimension, RootSearch search, const JobContext& context) {
    if (system_.constants.empty()) return find_roots(search, context);
    return find_irrational_roots(exact_system(dimension), exponents_, std::move(search), round_, context);
}

}  // namespace pathwarp
