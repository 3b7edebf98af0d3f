// Refines and proves many roots at once, in vector lanes.
#pragma once

#include <span>

#include "kernels/cpu/lane_proof.hpp"
#include "kernels/proof/proof_program.hpp"

namespace pathwarp {

class FastCertifier {
public:
    /// The arguments must outlive the certifier, as for a ProofProgram.
    FastCertifier(const Program& target, InstructionSet set, const SparseElimination* elimination = nullptr)
        : program_(target, elimination), set_(set) {}

    const ProofProgram& program() const { return program_; }
    void prove(std::span<Candidate> candidates) const;

private:
    ProofProgram program_;
    InstructionSet set_;
};

}  // namespace pathwarp
