// The parts of the benchmark.
#pragma once

#include "kernels/cpu/instruction_set.hpp"

namespace pathwarp {

/// Does nothing but arithmetic, and returns how many operations it did.
using SpendFlops = double(long rounds);
PATHWARP_DECLARE_FOR_EACH_ISA(SpendFlops, spend_flops)

namespace bench {

class Runner;
class Sheet;

struct Bench {
    Sheet& sheet;
    const Runner& runner;
    int threads;
    /// Small sizes, which only show that the benchmark works.
    bool is_quick;
    bool runs_peers;
};

void measure_systems(const Bench& bench);
void measure_deficient_systems(const Bench& bench);
void measure_components(const Bench& bench);
void measure_families(const Bench& bench);
void measure_back_ends(const Bench& bench);
void measure_coverage(const Bench& bench);
void measure_start_systems(const Bench& bench);
void measure_batches(const Bench& bench);
void measure_chain(const Bench& bench);
void measure_samples(const Bench& bench);
void measure_ranks(const Bench& bench);
void measure_host_share(const Bench& bench);

}  // namespace bench
}  // namespace pathwarp
