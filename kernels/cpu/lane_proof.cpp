#include "kernels/cpu/lane_proof.hpp"

#include "kernels/proof/krawczyk.hpp"

namespace pathwarp::PATHWARP_ISA {

void prove_lanes(const ProofJob& job, Candidate* const* candidates, int count, void* workspace) {
    Krawczyk test(job, workspace, 0);
    for (int first = 0; first < count; first += kLanes)
        test.run(candidates + first, pathwarp::smaller(kLanes, count - first));
}

}  // namespace pathwarp::PATHWARP_ISA
