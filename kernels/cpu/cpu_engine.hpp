// The CPU back end: vector lanes on every thread of the current task arena.
#pragma once

#include "kernels/cpu/instruction_set.hpp"
#include "kernels/engine.hpp"
#include "slp/program.hpp"

namespace pathwarp {

/// The program must outlive the engine. Once `cancel` is set, it leaves its chunk unfinished.
std::unique_ptr<Engine> make_cpu_engine(const Program& program, InstructionSet set,
                                        const std::atomic<bool>* cancel = nullptr);

struct WideChunk : PathChunk {
    /// All of the chunk's points lie at this depth, which is 0 or a milestone.
    double depth = 0;
    /// These are the exact parameters less the rounded ones.
    Point parameter_tails;
};

/// Moves the chunk's points, which it leaves rounded to doubles, and fills its reports.
void track_in_double_double(const Program& program, WideChunk& chunk, const TrackSettings& settings, InstructionSet set,
                            const std::atomic<bool>* cancel = nullptr);

}  // namespace pathwarp
