// Refines and proves many roots at once, in vector lanes.
#pragma once

#include <mutex>
#include <optional>
#include <span>

#include "kernels/cpu/lane_proof.hpp"
#include "kernels/cpu/machine_code.hpp"
#include "kernels/proof/proof_program.hpp"

namespace pathwarp {

class FastCertifier {
public:
    /// The arguments must outlive the certifier, as for a ProofProgram.
    FastCertifier(const Program& target, InstructionSet set, const SparseElimination* elimination = nullptr)
        : program_(target, elimination), set_(set) {}

    const ProofProgram& program() const { return program_; }
    void prove(std::span<Candidate> candidates) const;
    /// Tries one rough proof of each.
    void screen(std::span<Candidate> candidates, bool of_floats) const;

private:
    void run_round(const ProofJob& job, std::span<Candidate* const> candidates) const;

    ProofProgram program_;
    InstructionSet set_;
    /// Only screening needs these, so they are made on first use.
    mutable std::once_flag screening_once_;
    mutable std::optional<Majorant> majorant_;
    mutable std::optional<MachineCode> code_;
    mutable std::optional<MachineCode> majorant_code_;
};

}  // namespace pathwarp
