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

Formula combination(const Formula& kept, std::span<const Formula> spares, Random& random) {
    if (spares.empty()) return kept;
    Polynomial sum = kept.expanded;
    std::vector<Expression> terms{kept.form};
    for (const Formula& spare : spares) {
        const Gaussian multiplier = random_number(random, 1 / std::sqrt(spares.size()));
        sum += multiplier * spare.expanded;
        terms.push_back(Expression::datum(multiplier) * spare.form);
    }
    return {std::move(sum), Expression::sum(std::move(terms))};
}

}  // namespace

SlicedSystem::SlicedSystem(const PolynomialSystem& system, Random random)
    : system_(system),
      coefficient_bits_(bits_of_coefficients(system)),
      round_(system, system.constants.empty() ? 0 : coefficient_bits_),
      most_dimension_(own_size()) {
    const std::vector<Formula> rounded = round_.equations();
    exponents_ = balancing_exponents(rounded, system.size());

    LinearSpan linear;
    bool is_contradictory = false;
    std::vector<std::size_t> order;
    for (std::size_t k = 0; k < rounded.size(); ++k) {
        const Polynomial& given = system.equations[k].expanded;
        const bool is_linear = given.degree() == 1 && given.variable_count() <= own_size();
        if (const Polynomial rest = is_linear ? linear.add(given) : rounded[k].expanded; rest.is_constant()) {
            is_contradictory = is_contradictory || !rest.is_zero();
            continue;
        }
        const bool is_ambient = is_linear || k + system.reciprocals >= rounded.size();
        order.insert(is_ambient ? order.begin() + static_cast<std::ptrdiff_t>(ambient_count_++) : order.end(), k);
        most_dimension_ -= is_linear ? 1 : 0;
    }
    if (is_contradictory) most_dimension_ = -1;
    std::ranges::stable_sort(std::span(order).subspan(ambient_count_), std::greater(),
                             [&](std::size_t k) { return rounded[k].expanded.degree(); });
    for (const std::size_t k : order) {
        equations_.push_back(normalized(rescale(rounded[k], exponents_)));
        given_.push_back(&system.equations[k]);
        caution_.degree = std::max(caution_.degree, rounded[k].expanded.degree());
    }
    caution_.height = system.constants.empty() ? coefficient_height(equations_)
                                               : height_with_constants(system, exponents_, equations_);
    slice_ = Slice::draw(most_dimension_, own_size(), random);
}

double SlicedSystem::bezout_number(int dimension) const {
    double product = 1;
    for (const Formula& equation : std::span(equations_).first(row_count(dimension)))
        product *= equation.expanded.degree();
    return product;
}

std::vector<Polynomial> SlicedSystem::equations() const {
    std::vector<Polynomial> all;
    std::ranges::transform(equations_, std::back_inserter(all), &Formula::expanded);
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

const std::vector<FactoredSystem::Factors>& SlicedSystem::factors() {
    for (std::size_t k = factors_.size(); k < equations_.size(); ++k)
        factors_.push_back(FactoredSystem::as_factors(equations_[k], round_.factors(given_[k]->expanded, exponents_)));
    return factors_;
}

std::vector<Formula> SlicedSystem::draw_rows(std::span<const Formula> divisors, int dimension, Random& random) const {
    const std::size_t count = row_count(dimension);
    std::vector<Formula> rows;
    rows.reserve(count);
    for (std::size_t k = 0; k < count; ++k)
        rows.push_back(k < ambient_count_ ? divisors[k] : combination(divisors[k], divisors.subspan(count), random));
    return rows;
}

Formula SlicedSystem::draw_last_row(int dimension, Random& random) const {
    const std::size_t count = row_count(dimension);
    return combination(equations_[count - 1], std::span(equations_).subspan(count), random);
}

PolynomialSystem SlicedSystem::exact_system(int dimension) const {
    PolynomialSystem exact{system_.variables, {}, {}, {}, {}, 0, system_.constants};
    for (const Formula* equation : given_) exact.equations.push_back(*equation);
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
