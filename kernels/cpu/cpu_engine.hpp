// The CPU back end: vector lanes on every thread of the current task arena.
#pragma once

#include "kernels/cpu/instruction_set.hpp"
#include "kernels/engine.hpp"
#include "slp/program.hpp"

namespace pathwarp {

/// The program must outlive the engine. Once `cancel` is set, it leaves its chunk unfinished.
std::unique_ptr<Engine> make_cpu_engine(const Program& program, InstructionSet set,
                                        const std::atomic<bool>* cancel = nullptr);

}  // namespace pathwarp
