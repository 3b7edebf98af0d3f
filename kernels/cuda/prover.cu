#include <algorithm>

#include "kernels/cuda/launch.hpp"
#include "kernels/cuda/prover.hpp"
#include "kernels/proof/krawczyk.hpp"

namespace pathwarp {
namespace {

/// One launch proves as many roots as are resident, so that it is short. With a rough job it screens them.
__global__ void __launch_bounds__(kBlockThreads) prove_roots(ProofJob given, DroppingRule dropping, PathQueue queue,
                                                             ProofArrays arrays, unsigned first, double* workspace) {
    const unsigned path = first + item_index();
    if (path >= queue.count || (queue.chosen != nullptr && queue.chosen[path] == 0)) return;
    const Layout& layout = given.layout;
    const unsigned instance = queue.instances[path];
    const unsigned long long row = 1ULL * instance * layout.parameter_count;
    Candidate candidate{queue.points + 1ULL * path * layout.size,
                        queue.parameters + row,
                        arrays.parameter_tails == nullptr ? nullptr : arrays.parameter_tails + row,
                        arrays.is_real != nullptr && arrays.is_real[instance] != 0,
                        {}};
    Candidate* const only = &candidate;
    const unsigned lane = item_index() % device::kStride;
    double* const cells = workspace + (item_index() - lane) * proof_workspace_size(layout);
    const int rounds = queue.reports[path].end != PathEnd::arrived ? 0 : given.is_rough ? 1 : FastProofTuning::kRounds;
#pragma unroll 1
    for (int round = 0;
         round < rounds && !(arrays.is_real == nullptr ? candidate.proof.holds : is_final(candidate.proof)); ++round) {
        const ProofJob job = given.is_rough ? given : in_round(given, round);
        device::Krawczyk(job, cells, lane).run(&only, 1);
    }
    const bool counts = !given.is_rough || dropping.drops(candidate.proof, candidate.point, layout.size);
    arrays.proofs[path] = counts ? candidate.proof : Proof();
}

}  // namespace

DeviceProver::DeviceProver(const ProofProgram& program, const Device& device, std::size_t most_bytes,
                           const Majorant* majorant)
    : job_(program.job([&](const auto& values) { return copies_.upload(values, cudaStreamPerThread); })) {
    if (majorant != nullptr) {
        job_.majorant_code = copies_.upload(majorant->program.code, cudaStreamPerThread);
        job_.roundings = majorant->roundings;
    }
    int blocks = 0;
    check_cuda(cudaOccupancyMaxActiveBlocksPerMultiprocessor(&blocks, prove_roots, kBlockThreads, 0),
               "loading a kernel");
    const std::size_t block_doubles = kBlockThreads * proof_workspace_size(job_.layout);
    const std::size_t affordable = most_bytes / (block_doubles * sizeof(double));
    const std::size_t resident =
        std::max<std::size_t>(1, std::min<std::size_t>(affordable, blocks * device.multiprocessors));
    threads_ = resident * kBlockThreads;
    workspace_.reserve(resident * block_doubles);
    wait_for(cudaStreamPerThread);
}

void DeviceProver::enqueue(const PathQueue& queue, const ProofArrays& arrays, cudaStream_t stream) const {
    launch(job_, {}, queue, arrays, stream);
}

void DeviceProver::enqueue_screening(const PathQueue& queue, const ProofArrays& arrays, const DroppingRule& dropping,
                                     bool of_floats, cudaStream_t stream) const {
    launch(for_screening(job_, of_floats), dropping, queue, arrays, stream);
}

void DeviceProver::launch(const ProofJob& job, const DroppingRule& dropping, const PathQueue& queue,
                          const ProofArrays& arrays, cudaStream_t stream) const {
    for (unsigned first = 0; first < queue.count; first += threads_)
        launch_for_each(prove_roots, std::min(threads_, queue.count - first), stream, job, dropping, queue, arrays,
                        first, workspace_.data());
}

}  // namespace pathwarp
