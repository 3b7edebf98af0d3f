// Estimates how fast a device tracks, from what it says of itself. No GPU has been timed for these numbers. They
// choose a back end and a number of launches, and never a result.
#pragma once

#include <algorithm>

#include "kernels/cuda/devices.hpp"

namespace pathwarp {

struct SpeedModelTuning {
    /// A multiprocessor has at least 64 lanes of floats, each with two flops a tick. A generated kernel is taken to
    /// reach the second share of that, or of the lanes of doubles.
    static constexpr double kPeakFloatFlops = 128;
    static constexpr double kShareOfPeak = 0.4;
    /// The interpreter moves over 20 bytes for a flop in doubles, and a multiprocessor gets about 8 a tick.
    static constexpr double kInterpretedFlops = 0.4;
};

/// The operations of evaluations and solves that one multiprocessor does in a tick of its clock.
inline double flops_per_tick(const Device& device, bool in_floats, bool interprets) {
    const double rate =
        SpeedModelTuning::kPeakFloatFlops * SpeedModelTuning::kShareOfPeak / (in_floats ? 1 : device.floats_per_double);
    return interprets ? std::min(rate, SpeedModelTuning::kInterpretedFlops * (in_floats ? 2 : 1)) : rate;
}

inline double flops_per_second(const Device& device, bool in_floats) {
    return flops_per_tick(device, in_floats, false) * device.ticks_per_second * device.multiprocessors;
}

}  // namespace pathwarp
