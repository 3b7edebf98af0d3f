#include "track/statistics.hpp"

namespace pathwarp {

Statistics& operator+=(Statistics& total, const Statistics& part) {
    total.regular_ends += part.regular_ends;
    total.rescued_regular_ends += part.rescued_regular_ends;
    total.cycles += part.cycles;
    total.float_cycles += part.float_cycles;
    total.flops += part.flops;
    total.starting_seconds += part.starting_seconds;
    total.tracking_seconds += part.tracking_seconds;
    total.proving_seconds += part.proving_seconds;
    total.rescuing_seconds += part.rescuing_seconds;
    return total;
}

PathCounts& operator+=(PathCounts& total, const PathCounts& part) {
    total.tracked += part.tracked;
    total.rescued += part.rescued;
    total.diverged += part.diverged;
    total.non_isolated += part.non_isolated;
    total.failed += part.failed;
    return total;
}

double cpu_cycle_flops(const Program& program) {
    const CyclePrograms split = split_for_cycle(program);
    return cycle_flops(program) - 2 * program.flops() + split.first.flops() + split.second.flops();
}

double typical_path_flops(const Program& program) {
    // Most of the benchmark's systems take between 45 and 130 cycles a path.
    constexpr double kTypicalCycles = 60;
    return kTypicalCycles * cycle_flops(program);
}

void Tally::count(EndKind kind, bool rescued) {
    ++counts.tracked;
    counts.rescued += rescued ? 1 : 0;
    counts.diverged += kind == EndKind::diverged ? 1 : 0;
    counts.failed += kind == EndKind::failed ? 1 : 0;
    regular += kind == EndKind::regular ? 1 : 0;
    rescued_diverged += kind == EndKind::diverged && rescued ? 1 : 0;
    rescued_regular += kind == EndKind::regular && rescued ? 1 : 0;
}

}  // namespace pathwarp
