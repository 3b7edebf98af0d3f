// A tracking kernel runs for a limited time, so that no display's watchdog ends it and its job can be cancelled. Its
// lanes are then put aside, and the next launch takes them up exactly where they were.
#pragma once

#include "kernels/predictor.hpp"

namespace pathwarp {

struct TimeSlice {
    /// The lanes stop after the first cycle that ends this many clock ticks after their start.
    long long ticks;
    /// Whether an earlier launch, with the same grid, has put its lanes aside.
    bool resumes;
    /// A lane that is put aside in the middle of a path sets this to 1.
    unsigned* is_unfinished;
    /// This has each thread's path.
    unsigned* paths;
    /// This has saved_numbers() for each thread.
    void* numbers;
    /// This has the cells of a kernel that keeps them in global memory.
    void* cells;
};

/// The tracker has this many numbers of its own, and a thread adds those of each coordinate that it has to save.
PATHWARP_SHARED constexpr int saved_numbers(int coordinates) { return 18 + 2 * (kDifferences + 1) * coordinates; }

#ifdef __CUDACC__
PATHWARP_INLINE unsigned grid_thread() { return blockIdx.x * blockDim.x + threadIdx.x; }

/// Loads or stores one number after another. The threads' numbers are interleaved, so that the accesses coalesce.
template <class Real, bool kLoads>
class SavedNumbers {
public:
    PATHWARP_INLINE explicit SavedNumbers(const TimeSlice& slice)
        : next_(static_cast<Real*>(slice.numbers) + grid_thread()) {}

    PATHWARP_INLINE void operator()(Real& number) {
        if constexpr (kLoads) {
            number = *next_;
        } else {
            *next_ = number;
        }
        next_ += gridDim.x * blockDim.x;
    }
    PATHWARP_INLINE void operator()(Complex<Real>& number) {
        (*this)(number.re);
        (*this)(number.im);
    }
    PATHWARP_INLINE void operator()(bool& flag) {
        Real number = Real(kLoads || !flag ? 0 : 1);
        (*this)(number);
        flag = number > Real(0);
    }

private:
    Real* next_;
};

/// Loads or stores the tracker's state, and that of the machine's first coordinates.
template <bool kLoads, class Tracker, class Machine>
PATHWARP_INLINE void transfer_lane(const TimeSlice& slice, Tracker& tracker, Machine& machine, int coordinates) {
    SavedNumbers<typename Machine::Real, kLoads> transfer(slice);
    tracker.visit_state(transfer);
    PATHWARP_UNROLL
    for (int i = 0; i < coordinates; ++i) {
        transfer(machine.point(i));
        PATHWARP_UNROLL
        for (int k = 0; k < kDifferences; ++k) transfer(machine.difference(k, i));
    }
}
#endif

}  // namespace pathwarp
