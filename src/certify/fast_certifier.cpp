#include "certify/fast_certifier.hpp"

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include "kernels/cpu/workspace.hpp"
#include "kernels/sifting.hpp"

namespace pathwarp {
namespace {

std::vector<Candidate*> addresses_of(std::span<Candidate> candidates) {
    std::vector<Candidate*> addresses;
    addresses.reserve(candidates.size());
    for (Candidate& candidate : candidates) addresses.push_back(&candidate);
    return addresses;
}

}  // namespace

void FastCertifier::run_round(const ProofJob& job, std::span<Candidate* const> candidates) const {
    const auto prove_range = [&](const tbb::blocked_range<std::size_t>& range) {
        Workspace workspace(proof_workspace_size(job.layout) * traits(set_).lanes);
        PATHWARP_FOR_ISA(set_, prove_lanes)
        (job, &candidates[range.begin()], static_cast<int>(range.size()), workspace.data());
    };
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, candidates.size(), FastProofTuning::kCandidatesPerTask),
                      prove_range, tbb::static_partitioner());
}

void FastCertifier::prove(std::span<Candidate> candidates) const {
    std::vector<Candidate*> open = addresses_of(candidates);
    for (int round = 0; round < FastProofTuning::kRounds; ++round) {
        run_round(in_round(program_.job(kHostAddress), round), open);
        std::erase_if(open, [](const Candidate* candidate) { return is_final(candidate->proof); });
    }
}

void FastCertifier::screen(std::span<Candidate> candidates, bool of_floats) const {
    std::call_once(screening_once_, [&] {
        majorant_.emplace(program_.target);
        if (set_ == InstructionSet::portable) return;
        code_.emplace(program_.target, traits(set_).register_lanes, traits(set_).lanes);
        majorant_code_.emplace(majorant_->program, traits(set_).register_lanes, traits(set_).lanes);
    });
    ProofJob job = for_screening(program_.job(kHostAddress), of_floats);
    job.majorant_code = majorant_->program.code.data();
    job.roundings = majorant_->roundings;
    if (set_ != InstructionSet::portable) {
        job.compiled_code = code_->function();
        job.compiled_majorant = majorant_code_->function();
    }
    run_round(job, addresses_of(candidates));
}

}  // namespace pathwarp
