// The small kernels between the tracking kernels and the proofs. Each call only enqueues.
#pragma once

#include "kernels/cuda/key_sort.hpp"
#include "kernels/path_queue.hpp"
#include "kernels/sifting_steps.hpp"

namespace pathwarp {

/// A chunk in device memory. Its queue points to the same instances and choices.
struct DeviceChunk {
    PathQueue queue;
    int size;
    StartRule rule;
    unsigned* instances;
    unsigned char* chosen;
    /// This is null where nothing is proved.
    Proof* proofs;
};

/// The kernels add to these.
struct DeviceCounts {
    unsigned long long float_cycles;
    unsigned long long double_cycles;
    unsigned long long restarts;
    unsigned prints;
    unsigned kept;
};

/// The kept paths, in any order.
struct KeptPaths {
    unsigned* places;
    Complex<double>* points;
    PathReport* reports;
    Proof* proofs;
};

void load_sifting_kernels();

/// Puts the chosen paths at their starts without a proof, and adds their number to `count` unless that is null.
void enqueue_starts(const DeviceChunk& chunk, unsigned long long* count, cudaStream_t stream);
/// Adds up the cycles of the chosen paths.
void enqueue_cycle_count(const DeviceChunk& chunk, unsigned long long* cycles, cudaStream_t stream);

/// The second keeps only those of the chosen paths that have arrived.
enum class Choice { all, arrived, unproved };
void enqueue_choice(const DeviceChunk& chunk, Choice choice, cudaStream_t stream);

/// Chooses the paths that may not be dropped. Writes the sorted prints of the others, or for whole targets those of all
/// proved roots, and then also chooses the paths whose prints match. `prints` has room for twice the paths.
void enqueue_dropping(const DeviceChunk& chunk, const DroppingRule& dropping, const KeySorter& sorter,
                      PointPrint* prints, DeviceCounts* counts, cudaStream_t stream);
/// Gathers the chosen paths.
void enqueue_gathering(const DeviceChunk& chunk, const KeptPaths& kept, DeviceCounts* counts, cudaStream_t stream);

}  // namespace pathwarp
