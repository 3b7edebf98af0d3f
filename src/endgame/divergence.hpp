// Most paths that doubles leave in doubt go to infinity. Vector lanes of double-doubles show that for many at once,
// by the growth that rescue_path would ask for. Unlike it, they try no Cauchy loop before the growth sets in.
#pragma once

#include <optional>

#include "endgame/caution.hpp"
#include "kernels/cpu/instruction_set.hpp"
#include "slp/program.hpp"

namespace pathwarp {

struct DivergenceTask {
    const Program& program;
    /// The chunk holds the points and reports with which an engine left it.
    const PathChunk& chunk;
    /// These are the exact parameters less the chunk's rounded ones.
    const Point& parameter_tails;
    Caution caution;
    InstructionSet instruction_set;
    const std::atomic<bool>* cancel = nullptr;
};

/// Tracks these paths of the chunk further, and gives the reason with which each ended if it diverges.
std::vector<std::optional<PathEnd>> confirm_divergence(const DivergenceTask& task, std::span<const unsigned> paths);

/// Whether the report of a path that doubles have tracked suggests that it diverges.
bool seems_to_diverge(const PathChunk& chunk, std::size_t path, const Caution& caution);

/// Whether that needs no confirmation.
bool has_diverged(const PathChunk& chunk, std::size_t path, const Caution& caution);

}  // namespace pathwarp
