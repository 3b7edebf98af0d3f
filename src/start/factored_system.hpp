// A square system split into its subsystems, which take one factor of each equation.
#pragma once

#include <cstdint>
#include <vector>

#include "algebra/factor.hpp"
#include "slp/homotopy.hpp"

namespace pathwarp {

/// log2 of the Euclidean norm of the coefficients, rounded.
int log2_norm(const Polynomial& polynomial);

struct EquationFactor {
    EquationFactor(const Formula& unscaled, int multiplicity);

    Formula formula;
    int exponent;
    int degree;
    /// The power of two nearest the norm of the coefficients, which a start equation should match.
    double weight;
};

/// Divides the equation by its weight, so that it counts as much as others in a sum.
Formula normalized(const Formula& equation);

class FactoredSystem {
public:
    using Factors = std::vector<EquationFactor>;

    explicit FactoredSystem(std::vector<Factors> equations) : equations_(std::move(equations)) {}
    /// No equation may be zero. A constant one has no factors, which leaves no subsystems.
    static FactoredSystem factor(const std::vector<Formula>& equations);
    /// Takes each equation for its only factor.
    static FactoredSystem unfactored(const std::vector<Formula>& equations);
    /// An equation that is its only factor keeps its author's form.
    static Factors as_factors(const Formula& whole, const std::vector<Factor>& factors);

    int size() const { return static_cast<int>(equations_.size()); }
    const Factors& operator[](int equation) const { return equations_[equation]; }

    mpz_class subsystem_count() const;
    bool has_no_repeated_factor() const;
    /// The sum of the subsystems' Bezout numbers.
    mpz_class bezout_number() const;
    /// Which factor of each equation a subsystem takes: the digits of its number, the first equation's lowest.
    std::vector<int> choices(std::uint64_t subsystem) const;
    FactoredSystem subsystem(std::uint64_t subsystem) const { return with_prefix(subsystem, size()); }
    /// Keeps only the subsystem's factor in the first `length` equations.
    FactoredSystem with_prefix(std::uint64_t subsystem, int length) const;
    bool is_real(std::uint64_t subsystem) const;
    std::vector<const Polynomial*> polynomials() const;

private:
    std::vector<Factors> equations_;
};

/// Picks one of several expressions for each path, through parameters that are 0 or 1.
class Selector {
public:
    Selector(Homotopy& homotopy, std::size_t options);

    Expression pick(const std::vector<Expression>& options) const;
    void choose(int option, std::span<std::complex<double>> parameters) const;

private:
    std::size_t first_;
    std::vector<Expression> switches_;
};

}  // namespace pathwarp
