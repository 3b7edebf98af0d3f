// A thread's numbers in a generated kernel: the program's in registers, and the tracker's in shared memory.
#pragma once

#include "kernels/cuda/thread_driver.hpp"

namespace pathwarp {

// The generated Code provides layout(), Constants, evaluate_row(row, cells, constants), sparse_table(), kIsSparse,
// kThreads and kUsesShared.
template <class Code>
class GeneratedStore {
public:
    using Real = double;
    static constexpr bool kIsInMemory = false;

    PATHWARP_INLINE GeneratedStore(const typename Code::Constants& constants, Complex<double>* cells,
                                   Complex<double>* tracker_cells)
        : constants_(constants), cells_(cells), tracker_cells_(tracker_cells) {}

    PATHWARP_INLINE static constexpr Layout layout() { return Code::layout(); }
    PATHWARP_INLINE Complex<double>& cell(int k) { return cells_[k]; }
    PATHWARP_INLINE Complex<double>& scratch_cell(int k) {
        return k < layout().size ? tracker_cell(k) : cells_[layout().cell_count + k - layout().size];
    }
    PATHWARP_INLINE Complex<double>& difference_cell(int k) { return tracker_cell(layout().size + k); }
    PATHWARP_INLINE static const int* sparse_table() { return Code::sparse_table(); }
    PATHWARP_INLINE void evaluate(bool /*with_drifts*/) {
        if constexpr (Code::kIsSparse) {
#pragma unroll 1
            for (int row = 0; row < layout().size; ++row) evaluate_row(row);
        }
    }
    PATHWARP_INLINE void evaluate_row(int row) {
        asm volatile("" ::: "memory");  // or the compiler keeps shared values in registers, and then spills them
        Code::evaluate_row(row, cells_, constants_);
    }

private:
    PATHWARP_INLINE Complex<double>& tracker_cell(int k) {
        return tracker_cells_[Code::kUsesShared ? k * Code::kThreads : k];
    }

    const typename Code::Constants& constants_;
    Complex<double>* cells_;
    Complex<double>* tracker_cells_;
};

template <class Code>
PATHWARP_INLINE void track_generated(const PathQueue& queue, const TrackSettings& settings,
                                     const typename Code::Constants& constants) {
    constexpr Layout kLayout = Code::layout();
    extern __shared__ Complex<double> shared_cells[];
    Complex<double> cells[kLayout.cell_count + kLayout.size];
    Complex<double> own_cells[Code::kUsesShared ? 1 : (kDifferences + 1) * kLayout.size];
    GeneratedStore<Code> store(constants, cells, Code::kUsesShared ? shared_cells + threadIdx.x : own_cells);
    track_in_thread(store, queue, settings);
}

}  // namespace pathwarp
