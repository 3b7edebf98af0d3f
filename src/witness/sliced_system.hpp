// A system cut by k random hyperplanes. Its isolated roots are the witness points of the components of dimension k,
// with their multiplicities. Its other solutions lie on higher components.
#pragma once

#include "count/constant_field.hpp"
#include "count/exact_count.hpp"
#include "jobs/job_context.hpp"
#include "solve/find_roots.hpp"
#include "solve/rounded_coefficients.hpp"
#include "witness/slices.hpp"

namespace pathwarp {

/// The equations are scaled and rounded, as for isolated roots. The linear ones and those of the reciprocals define a
/// smooth ambient space, and are never mixed with the others. The hyperplanes have only the author's unknowns, in
/// which degrees are therefore counted.
class SlicedSystem {
public:
    /// The system must outlive this, and have no parameters of its own.
    SlicedSystem(const PolynomialSystem& system, Random random);

    const PolynomialSystem& given() const { return system_; }
    int own_size() const { return system_.size() - system_.reciprocals; }
    const std::vector<int>& exponents() const { return exponents_; }
    /// Its height is that of the author's numbers, since the random ones bring no near-degeneracy.
    const Caution& caution() const { return caution_; }
    const std::vector<Polynomial>& dropped_coefficients() const { return round_.dropped(); }

    /// So many bits of each coefficient are right.
    int coefficient_bits() const { return coefficient_bits_; }
    /// This bounds the total degree of the components of that dimension.
    double bezout_number(int dimension) const;

    /// This is the ambient space's, or -1 if the equations plainly contradict each other.
    int most_dimension() const { return most_dimension_; }
    /// No component has a lower one, by Krull's theorem. It is negative if there are too many equations.
    int least_dimension() const { return most_dimension_ - static_cast<int>(equations_.size() - ambient_count_); }

    /// A slice begins with those of lower dimensions.
    Slice slice(int dimension) const { return slice_.first(dimension); }
    std::vector<Polynomial> equations() const;
    /// Gives those that have no reciprocal, rounded but not scaled.
    std::vector<Polynomial> own_equations() const;
    /// Gives the irreducible factors of each equation.
    const std::vector<FactoredSystem::Factors>& factors();

    /// Gives the ambient equations and random combinations of the others, which the slice makes a square system.
    std::vector<Formula> draw_rows(int dimension, Random& random) const {
        return draw_rows(equations_, dimension, random);
    }
    /// The same, with a divisor in the place of each equation.
    std::vector<Formula> draw_rows(std::span<const Formula> divisors, int dimension, Random& random) const;
    /// Draws the row that this dimension needs beyond those of the next higher one.
    Formula draw_last_row(int dimension, Random& random) const;

    /// Gives the sliced system in the author's units, with its equations in the order of a square search's.
    PolynomialSystem exact_system(int dimension) const;
    /// Gives a count of the sliced system that has not begun, or null if none would be that of the true constants.
    std::shared_ptr<ExactCount> make_count(int dimension, const JobContext& context);

    /// Gives the question for find_points.
    RootSearch make_search(int dimension, std::vector<Formula> rows) const;
    Outcome<std::vector<Root>> find_points(int dimension, RootSearch search, const JobContext& context);

private:
    std::size_t row_count(int dimension) const { return ambient_count_ + most_dimension_ - dimension; }
    Polynomial unscaled(const Polynomial& polynomial) const;

    const PolynomialSystem& system_;
    int coefficient_bits_;
    CoefficientRounder round_;
    std::vector<int> exponents_;
    Caution caution_;
    /// The ambient ones come first. The others go by falling degree, so adding later ones to them raises no degree.
    std::vector<Formula> equations_;
    std::size_t ambient_count_ = 0;
    /// These are the same equations as the author gave them.
    std::vector<const Formula*> given_;
    std::vector<FactoredSystem::Factors> factors_;
    int most_dimension_;
    Slice slice_;
    std::optional<ConstantField> field_;
};

}  // namespace pathwarp
