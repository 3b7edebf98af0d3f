// What the Krawczyk test in hardware arithmetic is given.
#pragma once

#include "kernels/arithmetic.hpp"
#include "kernels/proof/proof.hpp"
#include "slp/instruction.hpp"

namespace pathwarp {

/// These decide how many proofs succeed. The bounds on rounding errors, on which their truth rests, are no choices.
struct FastProofTuning {
    /// Each round seeks the root within a relative distance: this one, and then the next two. A wide disc holds the
    /// root of a rougher point, and a narrow one bears worse conditioning. Each round improves the points, so the discs
    /// can shrink.
    static constexpr double kFirstReach = 0x1p-40;
    static constexpr double kSecondReach = 0x1p-46;
    static constexpr double kLastReach = 0x1p-50;
    static constexpr int kRounds = 3;
    /// A proof with a radius below this takes no further round. A smaller value spends more rounds on the last digits.
    static constexpr double kGoodRadius = 0x1p-50;
    /// A root whose proof has a larger radius than this is refined in Arb. A larger value saves that work and reports
    /// fewer correct digits.
    static constexpr double kSharpRadius = 0x1p-48;
    /// This is added to a coordinate's magnitude, so that one which is zero has a radius. A smaller value resolves
    /// smaller coordinates, but gives them less room for the errors of the others.
    static constexpr double kFloor = 1e-3;
    /// A point is moved only by a Newton step that is relatively shorter than this. A longer one would save more
    /// rough points, but might lead to another path's root.
    static constexpr double kLongestCorrection = 1e-6;
    /// A coordinate is blurred if its error is above this share of it. A smaller share flags more roots as blurred.
    static constexpr double kBlurredShare = 0x1p-48;
    /// Where an unknown is scaled by more than this, a blurred coordinate may hide digits that its user needs.
    static constexpr double kLargestBlurredUnit = 1024;
    /// Candidates are split among threads only while there are more than this many. Fewer use more threads, each of
    /// which sets up a workspace.
    static constexpr int kCandidatesPerTask = 128;
};

/// A root that nobody asked for needs only a rough proof, which shows that it is a root and which one.
struct ScreeningTuning {
    /// An arrival in doubles is sought within this relative distance, and one in floats within the second. A wider disc
    /// holds the root of a rougher point, and bears less conditioning.
    static constexpr double kReachForDoubles = 0x1p-32;
    static constexpr double kReachForFloats = 0x1p-19;
    /// This takes the place of FastProofTuning::kFloor, since a small coordinate has the errors of the large ones.
    static constexpr double kFloor = 0.25;
};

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
    double reach = 0;
    /// Whether the system is enclosed by its majorant, and not by ball arithmetic.
    bool is_rough = false;
    /// This is as long as the code. It and the most roundings of a monomial serve a rough proof.
    const Instruction* majorant_code = nullptr;
    double roundings = 0;
    /// On the CPU, machine code may stand in for the code and the majorant code.
    void (*compiled_code)(void*) = nullptr;
    void (*compiled_majorant)(void*) = nullptr;
};

/// Tells how many doubles of workspace each lane needs.
PATHWARP_SHARED constexpr long proof_workspace_size(const Layout& layout) {
    const long size = layout.size;
    return 12L * layout.cell_count + 2 * size * size + 12 * size;
}

/// A target system leaves the slot of s free.
PATHWARP_SHARED constexpr int least_majorant_slot(const Layout& layout) { return 2 * layout.time; }

PATHWARP_SHARED ProofJob in_round(ProofJob job, int round) {
    job.reach = round == 0   ? FastProofTuning::kFirstReach
                : round == 1 ? FastProofTuning::kSecondReach
                             : FastProofTuning::kLastReach;
    // The sparse inverse can be rougher, so it serves only the first round, which most roots do not go beyond.
    if (round > 0) job.sparse_table = nullptr;
    return job;
}

/// The job must have its majorant.
PATHWARP_SHARED ProofJob for_screening(ProofJob job, bool of_floats) {
    job.reach = of_floats ? ScreeningTuning::kReachForFloats : ScreeningTuning::kReachForDoubles;
    job.is_rough = true;
    return job;
}

/// Whether a proof needs no further round.
PATHWARP_SHARED bool is_final(const Proof& proof) {
    return proof.holds && proof.reality != Reality::undecided && proof.radius < FastProofTuning::kGoodRadius;
}

}  // namespace pathwarp
