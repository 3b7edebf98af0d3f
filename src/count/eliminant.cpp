#include "count/eliminant.hpp"

#include <flint/nmod_mat.h>
#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>

#include <algorithm>

#include "algebra/flint_caches.hpp"
#include "count/packed_matrix.hpp"

namespace pathwarp {
namespace {

class Univariate {
public:
    explicit Univariate(const PrimeField& field) {
        free_flint_caches_at_thread_exit();
        nmod_poly_init(value_, field.prime());
    }
    Univariate(Univariate&& other) noexcept {
        nmod_poly_init(value_, other.value_->mod.n);
        nmod_poly_swap(value_, other.value_);
    }
    ~Univariate() { nmod_poly_clear(value_); }

    operator nmod_poly_struct*() { return value_; }
    operator const nmod_poly_struct*() const { return value_; }
    slong degree() const { return nmod_poly_degree(value_); }

    Residues coefficients(std::size_t count) const {
        Residues residues(count);
        for (slong k = 0; k < std::ssize(residues); ++k) residues[k] = nmod_poly_get_coeff_ui(value_, k);
        return residues;
    }

private:
    nmod_poly_t value_;
};

/// Row j holds the functional's values on the products of unit multiple j with the powers of the form.
ResidueMatrix power_sequences(const RootAlgebra& algebra, std::size_t rows, Ring& ring) {
    const std::size_t size = algebra.size();
    ring.budget.require(std::pow(size, 3));
    const PackedMatrix step(transposed(algebra.multiplication, size), size, ring.field);
    const PackedMatrix values(transposed(algebra.unit_multiples, size), rows, ring.field);
    ResidueMatrix sequences(rows);
    Residues functional = ring.field.draw_residues(size, ring.random);
    for (std::size_t power = 0; power < 2 * size; ++power) {
        const Residues terms = values.after(functional, ring.budget);
        for (std::size_t j = 0; j < rows; ++j) sequences[j].push_back(terms[j]);
        functional = step.after(functional, ring.budget);
    }
    return sequences;
}

Univariate minimal_polynomial(const Residues& sequence, const PrimeField& field) {
    nmod_berlekamp_massey_t solver;
    nmod_berlekamp_massey_init(solver, field.prime());
    for (const Residue term : sequence) nmod_berlekamp_massey_add_point(solver, term);
    nmod_berlekamp_massey_reduce(solver);
    Univariate minimal(field);
    nmod_poly_make_monic(minimal, nmod_berlekamp_massey_V_poly(solver));
    nmod_berlekamp_massey_clear(solver);
    return minimal;
}

/// The sum of sequence[k] / t^(k + 1) is this polynomial divided by the minimal one.
Univariate numerator_of(const Residues& sequence, const Univariate& minimal, const PrimeField& field) {
    Univariate numerator(field);
    for (slong k = 0; k < minimal.degree(); ++k)
        nmod_poly_set_coeff_ui(numerator, minimal.degree() - 1 - k, sequence[k]);
    nmod_poly_mul(numerator, numerator, minimal);
    nmod_poly_shift_right(numerator, numerator, minimal.degree());
    return numerator;
}

Univariate characteristic_polynomial(const RootAlgebra& algebra, const Univariate& minimal, Ring& ring) {
    Univariate result(ring.field);
    nmod_poly_set(result, minimal);
    const slong size = std::ssize(algebra.multiplication);
    if (minimal.degree() == size) return result;
    ring.budget.spend(2 * PriceTuning::kScalar * std::pow(size, 3));
    nmod_mat_t matrix;
    nmod_mat_init(matrix, size, size, ring.field.prime());
    for (slong r = 0; r < size; ++r) {
        for (slong c = 0; c < size; ++c) nmod_mat_set_entry(matrix, r, c, algebra.multiplication[r][c]);
    }
    nmod_mat_charpoly(result, matrix);
    nmod_mat_clear(matrix);
    return result;
}

/// At a root, the ratio of an unknown's numerator to the unit's is that unknown. So g_j is its numerator times a
/// weight, and is linear in its sequence: term k is multiplied by the weight and the quotient of the minimal polynomial
/// by t^(k+1).
Eliminant<Residue> eliminant_for(const Univariate& factor, int multiplicity, const Univariate& minimal,
                                 const ResidueMatrix& sequences, Ring& ring) {
    const PrimeField& field = ring.field;
    Univariate weight(field);
    Univariate term = numerator_of(sequences.front(), minimal, field);
    nmod_poly_rem(term, term, factor);
    nmod_poly_invmod(weight, term, factor);
    nmod_poly_derivative(term, factor);
    nmod_poly_mulmod(weight, weight, term, factor);

    const std::size_t degree = factor.degree();
    const Residues lower = factor.coefficients(degree);
    const Residues digits = minimal.coefficients(minimal.degree());
    ResidueMatrix images(digits.size(), weight.coefficients(degree));
    for (std::size_t k = digits.size() - 1; k > 0; --k) {
        const std::uint64_t carry = field.negate(images[k].back());
        for (std::size_t c = 0; c < degree; ++c) {
            const Residue shifted = c == 0 ? 0 : images[k][c - 1];
            images[k - 1][c] = field.reduce(shifted + carry * lower[c] + std::uint64_t{digits[k]} * images.back()[c]);
        }
    }
    const PackedMatrix map(images, degree, field);
    Eliminant<Residue> eliminant{multiplicity, {lower}};
    for (const Residues& sequence : std::span(sequences).subspan(1))
        eliminant.polynomials.push_back(map.after(sequence, ring.budget));
    return eliminant;
}

}  // namespace

SpectrumSize measure_spectrum(const RootAlgebra& algebra, Ring& ring) {
    if (algebra.size() == 0) return {};
    const Univariate minimal = minimal_polynomial(power_sequences(algebra, 1, ring).front(), ring.field);
    Univariate repeated(ring.field);
    nmod_poly_derivative(repeated, minimal);
    nmod_poly_gcd(repeated, repeated, minimal);
    return {static_cast<std::size_t>(minimal.degree() - repeated.degree()), static_cast<std::size_t>(minimal.degree())};
}

std::vector<Eliminant<Residue>> eliminants_of(const RootAlgebra& algebra, Ring& ring) {
    if (algebra.size() == 0) return {};
    const ResidueMatrix sequences = power_sequences(algebra, algebra.unit_multiples.size(), ring);
    const Univariate minimal = minimal_polynomial(sequences.front(), ring.field);
    const Univariate characteristic = characteristic_polynomial(algebra, minimal, ring);
    // FLINT's greatest common divisors take about this much.
    ring.budget.spend(20 * PriceTuning::kScalar * std::pow(algebra.size(), 2));

    nmod_poly_factor_t factors;
    nmod_poly_factor_init(factors);
    nmod_poly_factor_squarefree(factors, characteristic);
    std::vector<Eliminant<Residue>> eliminants;
    for (slong k = 0; k < factors->num; ++k) {
        Univariate factor(ring.field);
        nmod_poly_make_monic(factor, factors->p + k);
        eliminants.push_back(eliminant_for(factor, static_cast<int>(factors->exp[k]), minimal, sequences, ring));
    }
    nmod_poly_factor_clear(factors);
    std::sort(eliminants.begin(), eliminants.end(),
              [](const auto& a, const auto& b) { return a.multiplicity < b.multiplicity; });
    return eliminants;
}

}  // namespace pathwarp
