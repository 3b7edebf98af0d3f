// Runs a program in vector lanes of double-doubles or quad-doubles, on every thread of the current task arena.
#pragma once

#include <span>

#include "algebra/real_types.hpp"
#include "kernels/cpu/wide_lanes.hpp"
#include "slp/program.hpp"

namespace pathwarp {

template <class Real>
struct WideChunk {
    void add(WideLeg leg, std::span<const Complex<Real>> point, std::span<const Complex<Real>> own_parameters) {
        legs.push_back(leg);
        points.insert(points.end(), point.begin(), point.end());
        parameters.insert(parameters.end(), own_parameters.begin(), own_parameters.end());
    }
    std::span<const Complex<Real>> point(std::size_t path) const {
        const std::size_t size = points.size() / legs.size();
        return std::span(points).subspan(path * size, size);
    }

    std::vector<WideLeg> legs;
    std::vector<Complex<Real>> points;
    std::vector<Complex<Real>> parameters;
};

/// The samples of one turn, laid out as WideJob describes. One that its path has not reached has no finite error.
template <class Real>
struct TurnSamples {
    std::vector<Complex<Real>> points;
    std::vector<double> errors;
};

/// Real is dd_real or qd_real.
template <class Real>
class WideEngine {
public:
    /// The program must outlive the engine.
    WideEngine(const Program& program, InstructionSet set, const std::atomic<bool>* cancel = nullptr);

    /// Moves the chunk's points towards s = 0, and brings its legs up to date.
    void descend(WideChunk<Real>& chunk, const TrackSettings& settings) const;

    /// Takes each point once around the circle |s| = exp(-depth), and polishes the samples towards this relative
    /// accuracy. The program needs a complex s.
    TurnSamples<Real> turn(WideChunk<Real>& chunk, const TrackSettings& settings, double accuracy) const;

private:
    WideJob job_for(WideJob::Task task, WideChunk<Real>& chunk, const TrackSettings& settings) const;
    void run(WideJob job) const;

    const Program& program_;
    InstructionSet set_;
    const std::atomic<bool>* cancel_;
    std::vector<double> rounded_constants_;
    std::vector<Real> constants_;
};

}  // namespace pathwarp
