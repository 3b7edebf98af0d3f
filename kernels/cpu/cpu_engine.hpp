// The CPU back end: vector lanes on every thread of the current task arena.
#pragma once

#include "kernels/cpu/lanes.hpp"
#include "kernels/engine.hpp"
#include "slp/program.hpp"

namespace pathwarp {

/// The program must outlive the engine. Once `cancel` is set, it leaves its chunk unfinished.
std::unique_ptr<Engine> make_cpu_engine(const Program& program, InstructionSet set,
                                        const std::atomic<bool>* cancel = nullptr);

struct WideChunk : PathChunk {
    /// All of the chunk's points lie at this depth, which is 0 or a milestone.
    double depth = 0;
    /// These are the exact parameters and points less the rounded ones. Missing tails of points are zero.
    Point parameter_tails;
    Point point_tails;
};

/// The samples of one turn, laid out as LaneCircle describes. One that its path has not reached has no finite error.
struct TurnSamples {
    Point heads;
    Point tails;
    std::vector<double> errors;
};

/// Runs a program in vector lanes of double-doubles. The program must outlive it.
class WideEngine {
public:
    WideEngine(const Program& program, InstructionSet set, const std::atomic<bool>* cancel = nullptr);

    /// Moves the chunk's points, and fills its reports.
    void track(WideChunk& chunk, const TrackSettings& settings) const;

    /// Takes each point once around the circle |s| = exp(-depth), and polishes the samples towards this relative
    /// accuracy. The program needs a complex s.
    TurnSamples turn(WideChunk& chunk, const TrackSettings& settings, double accuracy) const;

private:
    LaneJob job_for(WideChunk& chunk, const TrackSettings& settings) const;

    const Program& program_;
    InstructionSet set_;
    const std::atomic<bool>* cancel_;
    std::vector<double> constant_heads_;
    std::vector<double> constant_tails_;
};

}  // namespace pathwarp
