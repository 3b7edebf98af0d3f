#include "certify/fast_certifier.hpp"

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include "kernels/cpu/workspace.hpp"
#include "kernels/sifting.hpp"

namespace pathwarp {

void FastCertifier::prove(std::span<Candidate> candidates) const {
    std::vector<Candidate*> open;
    open.reserve(candidates.size());
    for (Candidate& candidate : candidates) open.push_back(&candidate);
    for (int round = 0; round < FastProofTuning::kRounds; ++round) {
        const ProofJob job = in_round(program_.job(kHostAddress), round);
        const auto prove_range = [&](const tbb::blocked_range<std::size_t>& range) {
            Workspace workspace(proof_workspace_size(job.layout) * traits(set_).lanes);
            PATHWARP_FOR_ISA(set_, prove_lanes)
            (job, &open[range.begin()], static_cast<int>(range.size()), workspace.data());
        };
        tbb::parallel_for(tbb::blocked_range<std::size_t>(0, open.size(), FastProofTuning::kCandidatesPerTask),
                          prove_range, tbb::static_partitioner());
        std::erase_if(open, [](const Candidate* candidate) { return is_final(candidate->proof); });
    }
}

}  // namespace pathwarp
