#include "certify/fast_certifier.hpp"

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include "certify/tuning.hpp"
#include "kernels/cpu/workspace.hpp"

namespace pathwarp {

FastCertifier::FastCertifier(const Program& target, InstructionSet set, const SparseElimination* elimination)
    : target_(target),
      set_(set),
      // The workspace has room for the factors in as many cells as the program has.
      sparse_table_(elimination != nullptr && elimination->plan.entry_count() <= target.layout.cell_count
                        ? elimination->table.data()
                        : nullptr),
      value_code_(target.value_code()),
      heads_(target.rounded_constants()),
      tails_(target.constant_tails()) {}

void FastCertifier::prove(std::span<Candidate> candidates) const {
    std::vector<Candidate*> open;
    open.reserve(candidates.size());
    for (Candidate& candidate : candidates) open.push_back(&candidate);
    for (const double reach : FastProofTuning::kReaches) {
        // The sparse inverse can be rougher, so it serves only the first round, which most roots do not go beyond.
        const int* table = reach == FastProofTuning::kReaches[0] ? sparse_table_ : nullptr;
        const ProofJob job{target_.layout,
                           target_.code.data(),
                           static_cast<int>(target_.code.size()),
                           value_code_.data(),
                           static_cast<int>(value_code_.size()),
                           heads_.data(),
                           tails_.data(),
                           table,
                           reach};
        const auto prove_range = [&](const tbb::blocked_range<std::size_t>& range) {
            Workspace workspace(proof_workspace_size(job.layout) * traits(set_).lanes);
            PATHWARP_FOR_ISA(set_, prove_lanes)
            (job, &open[range.begin()], static_cast<int>(range.size()), workspace.data());
        };
        tbb::parallel_for(tbb::blocked_range<std::size_t>(0, open.size(), FastProofTuning::kCandidatesPerTask),
                          prove_range, tbb::static_partitioner());
        std::erase_if(open, [](const Candidate* candidate) {
            const Proof& proof = candidate->proof;
            return proof.holds && proof.reality != Reality::undecided && proof.radius < FastProofTuning::kGoodRadius;
        });
    }
}

}  // namespace pathwarp
