// The Krawczyk test in vector lanes, of which there is one build for each instruction set.
#pragma once

#include "kernels/cpu/instruction_set.hpp"
#include "kernels/proof/proof_job.hpp"

namespace pathwarp {

using ProveLanes = void(const ProofJob& job, Candidate* const* candidates, int count, void* workspace);
PATHWARP_DECLARE_FOR_EACH_ISA(ProveLanes, prove_lanes)

}  // namespace pathwarp
