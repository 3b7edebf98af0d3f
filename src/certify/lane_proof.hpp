// The Krawczyk test in hardware arithmetic, of which there is one build for each instruction set.
#pragma once

#include "certify/proof.hpp"
#include "kernels/arithmetic.hpp"
#include "kernels/cpu/instruction_set.hpp"
#include "slp/instruction.hpp"

namespace pathwarp {

struct Candidate {
    /// The point is moved by a Newton step whose residual is taken in double-double, unless that step is long.
    Complex<double>* point;
    const Complex<double>* parameters;
    /// These are the exact parameters less the rounded ones, or null if nothing was rounded.
    const Complex<double>* parameter_tails;
    bool system_is_real;
    Proof proof;
};

struct ProofJob {
    Layout layout;
    const Instruction* code;
    int code_length;
    const Instruction* value_code;
    int value_code_length;
    /// Each constant as the nearest double, and the nearest double to what is left.
    const double* constant_heads;
    const double* constant_tails;
    /// If this is set, it plans an elimination for a pattern that includes the Jacobian's.
    const int* sparse_table;
    /// The root is sought within this relative distance.
    double reach;
};

/// Tells how many doubles of workspace each lane needs.
PATHWARP_INLINE constexpr long proof_workspace_size(const Layout& layout) {
    const long size = layout.size;
    return 12L * layout.cell_count + 2 * size * size + 8 * size;
}

using ProveLanes = void(const ProofJob& job, Candidate* const* candidates, int count, void* workspace);
PATHWARP_DECLARE_FOR_EACH_ISA(ProveLanes, prove_lanes)

}  // namespace pathwarp
