// A system without parameters of its own, in the scaled unknowns in which it is solved. Paths see its irrational
// coefficients rounded, and proofs see the constants' enclosures.
#pragma once

#include "algebra/factor.hpp"
#include "algebra/system.hpp"
#include "slp/program.hpp"

namespace pathwarp {

/// Gives the most bits that a constant's argument has, or by which a constant differs from 1.
int height_of_constants(std::span<const Constant> constants);

/// Rounds the irrational coefficients of polynomials in a system's unknowns and constants.
class CoefficientRounder {
public:
    /// Paths are tracked with at most 1024 bits, and so cannot tell coefficients with this many from the true ones.
    static constexpr int kTrackedBits = 1536;

    /// The system must outlive this. A coefficient gets more bits where small constants may be parts of it.
    explicit CoefficientRounder(const PolynomialSystem& system, int bits = kTrackedBits)
        : system_(system), bits_(bits + height_of_constants(system.constants)) {}

    Polynomial operator()(const Polynomial& polynomial);
    /// Gives the system's equations, which keep their author's forms if it has no constants.
    std::vector<Formula> equations();
    /// Gives the factors that have an unknown, rounded and scaled. The equation must not round to zero.
    std::vector<Factor> factors(const Polynomial& equation, const std::vector<int>& exponents);
    /// These polynomials in the constants could not be told from zero, and were taken for it.
    const std::vector<Polynomial>& dropped() const { return dropped_; }

private:
    Rational value_of(const Polynomial& number);

    const PolynomialSystem& system_;
    int bits_;
    ConstantValues values_;
    std::vector<Polynomial> dropped_;
};

/// Gives the system with rounded coefficients, and so without constants.
PolynomialSystem with_rounded_coefficients(const PolynomialSystem& system);

/// Compiles the scaled equations of a square system, with its constants as the parameters.
Program compile_scaled(const PolynomialSystem& system, const std::vector<int>& exponents);

bool has_real_coefficients(const PolynomialSystem& system);

}  // namespace pathwarp
