// Let I be the ideal, and J the saturation that removes its components of dimension 0. The torsion T = J / I consists
// of the elements of the quotient ring that some polynomial in each single unknown annuls. So the leading monomial of
// each has only finitely many standard multiples, and T lies in the span V of the standard monomials up to the greatest
// such one. There it is the largest subspace that a random linear form maps into itself.
//
// T has a summand for each isolated root, and one for each point that is embedded in a curve or surface. A random
// element of T is a unit in the first kind and nilpotent in the second, so a high power of it generates the first kind.
#include "count/root_algebra.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "count/macaulay_matrix.hpp"
#include "count/packed_matrix.hpp"
#include "count/staircase.hpp"

namespace pathwarp {
namespace {

/// The span of a list of standard monomials that has every divisor of its members, in ascending order.
class MonomialSpace {
public:
    MonomialSpace(const Basis& basis, std::vector<MonomialId> monomials)
        : basis_(basis), monomials_(std::move(monomials)) {
        for (const MonomialId monomial : monomials_) places_.emplace(monomial, places_.size());
    }

    std::size_t size() const { return monomials_.size(); }
    Ring& ring() const { return basis_.ring(); }

    /// Gives normal forms. Their first size() entries are coordinates in the space, and the others lie outside it.
    ResidueMatrix normal_forms(std::span<const Multiple> products) const {
        MacaulayMatrix matrix(basis_, products);
        std::vector<std::size_t> columns;
        std::size_t width = size();
        for (const MonomialId monomial : matrix.standard_monomials())
            columns.push_back(places_.contains(monomial) ? places_.at(monomial) : width++);
        ResidueMatrix rows = matrix.remainders();
        for (Residues& row : rows) {
            Residues placed(width);
            for (std::size_t k = 0; k < row.size(); ++k) placed[columns[k]] = row[k];
            row = std::move(placed);
        }
        return rows;
    }

    ResidueMatrix multiplication_by(const ModularPolynomial& factor) const {
        std::vector<Multiple> products;
        for (const MonomialId monomial : monomials_) products.push_back({monomial, &factor});
        return normal_forms(products);
    }

    /// Gives the product of an element with each monomial, from the matrices that multiply by the unknowns.
    ResidueMatrix multiples_of(const Residues& element, const std::vector<PackedMatrix>& unknowns) const {
        MonomialTable& table = ring().monomials;
        ResidueMatrix multiples{element};
        for (const MonomialId monomial : std::span(monomials_).subspan(1)) {
            int i = 0;
            while (table.exponents(monomial)[i] == 0) ++i;
            const Residues& divisor = multiples[places_.at(table.quotient(monomial, MonomialTable::variable(i)))];
            multiples.push_back(unknowns[i].after(divisor, ring().budget));
        }
        return multiples;
    }

private:
    const Basis& basis_;
    std::vector<MonomialId> monomials_;
    std::unordered_map<MonomialId, std::size_t> places_;
};

/// A member's entries in the `columns` are its coordinates in the `basis`.
struct Subspace {
    std::size_t size() const { return basis.size(); }
    /// The map must take the subspace into itself.
    ResidueMatrix restricted(const ResidueMatrix& map, Ring& ring) const {
        return multiply(basis, columns_of(map, columns), size(), ring.field, ring.budget);
    }

    ResidueMatrix basis;
    std::vector<std::size_t> columns;
};

Subspace kernel_of(Echelon& conditions, std::size_t width, const PrimeField& field) {
    const std::vector<std::size_t> pivots = conditions.pivots();
    const ResidueMatrix rows = conditions.reduced_rows();
    Subspace kernel;
    for (std::size_t column = 0; column < width; ++column) {
        if (std::binary_search(pivots.begin(), pivots.end(), column)) continue;
        kernel.columns.push_back(column);
        Residues& member = kernel.basis.emplace_back(width);
        member[column] = 1;
        for (std::size_t r = 0; r < rows.size(); ++r) member[pivots[r]] = field.negate(rows[r][column]);
    }
    return kernel;
}

/// A member has no coordinate outside the space, however often it is multiplied by the form.
Subspace torsion_in(const MonomialSpace& space) {
    Ring& ring = space.ring();
    const ResidueMatrix map =
        space.multiplication_by(linear_form(ring.field.draw_residues(ring.monomials.variables(), ring.random)));
    ResidueMatrix inside = transposed(map, map.front().size());
    Echelon conditions(ring.field, space.size(), ring.budget);
    ResidueMatrix latest = conditions.insert(std::span(inside).subspan(space.size()));
    inside.resize(space.size());
    while (!latest.empty()) latest = conditions.insert(multiply(latest, inside, space.size(), ring.field, ring.budget));
    return kernel_of(conditions, space.size(), ring.field);
}

RootAlgebra beside_curves(const Basis& basis, const Residues& form) {
    Ring& ring = basis.ring();
    const std::optional<MonomialId> corner = greatest_corner(basis);
    if (!corner) return {};
    const MonomialSpace space(basis, standard_monomials(basis, corner));
    ring.budget.require(std::pow(space.size(), 3) / 2);
    const Subspace torsion = torsion_in(space);
    if (torsion.size() == 0) return {};
    std::vector<ResidueMatrix> unknowns;
    unknowns.reserve(form.size());
    for (int i = 0; i < ring.monomials.variables(); ++i)
        unknowns.push_back(torsion.restricted(space.multiplication_by({{MonomialTable::variable(i)}, {1}}), ring));

    std::vector<PackedMatrix> packed;
    packed.reserve(unknowns.size());
    for (const ResidueMatrix& unknown : unknowns) packed.emplace_back(unknown, torsion.size(), ring.field);

    ResidueMatrix power{ring.field.draw_residues(torsion.size(), ring.random)};
    ResidueMatrix multiples = space.multiples_of(power[0], packed);
    for (std::size_t exponent = 1; exponent <= torsion.size(); exponent *= 2) {
        const ResidueMatrix polynomial = multiply(power, torsion.basis, space.size(), ring.field, ring.budget);
        power = multiply(polynomial, multiples, torsion.size(), ring.field, ring.budget);
        multiples = space.multiples_of(power[0], packed);
    }
    Echelon span(ring.field, torsion.size(), ring.budget);
    span.insert(multiples);
    const Subspace isolated{span.reduced_rows(), span.pivots()};

    ResidueMatrix by_form(torsion.size(), Residues(torsion.size()));
    ResidueMatrix unit_multiples = power;
    for (std::size_t i = 0; i < form.size(); ++i) {
        unit_multiples.push_back(packed[i].after(power[0], ring.budget));
        for (std::size_t r = 0; r < torsion.size(); ++r) {
            for (std::size_t c = 0; c < torsion.size(); ++c)
                by_form[r][c] = ring.field.add(by_form[r][c], ring.field.multiply(form[i], unknowns[i][r][c]));
        }
    }
    return {isolated.restricted(by_form, ring), columns_of(unit_multiples, isolated.columns)};
}

}  // namespace

ModularPolynomial linear_form(const Residues& coefficients) {
    ModularPolynomial form{{}, coefficients};
    for (std::size_t i = 0; i < coefficients.size(); ++i)
        form.monomials.push_back(MonomialTable::variable(static_cast<int>(i)));
    return form;
}

RootAlgebra algebra_of_isolated_roots(const Basis& basis, int dimension, const Residues& form) {
    if (dimension < 0) return {};
    if (dimension > 0) return beside_curves(basis, form);
    const MonomialSpace space(basis, standard_monomials(basis));
    const ModularPolynomial one{{MonomialTable::kOne}, {1}};
    std::vector<Multiple> unit_multiples{{MonomialTable::kOne, &one}};
    for (int i = 0; i < std::ssize(form); ++i) unit_multiples.push_back({MonomialTable::variable(i), &one});
    return {space.multiplication_by(linear_form(form)), space.normal_forms(unit_multiples)};
}

}  // namespace pathwarp
