// Refines and proves many roots at once, in vector lanes.
#pragma once

#include <span>

#include "certify/lane_proof.hpp"
#include "slp/program.hpp"

namespace pathwarp {

class FastCertifier {
public:
    /// The program, of a system that does not depend on s, must outlive the certifier. So must the elimination, if
    /// there is one whose pattern includes the Jacobian's.
    FastCertifier(const Program& target, InstructionSet set, const SparseElimination* elimination = nullptr);

    void prove(std::span<Candidate> candidates) const;

private:
    const Program& target_;
    InstructionSet set_;
    const int* sparse_table_;
    std::vector<Instruction> value_code_;
    std::vector<double> heads_;
    std::vector<double> tails_;
};

}  // namespace pathwarp
