// A thread's numbers in a generated kernel. Those of a small program are in registers, and those of a large one in
// global memory, since the driver would reserve local memory for every thread that the device can hold.
#pragma once

#include "kernels/cuda/thread_driver.hpp"

namespace pathwarp {

// The generated Code provides Real, layout(), Constants, evaluate_row(row, cells, constants), sparse_table(),
// kIsSparse, kThreads, kStride and kSharedRows. A thread's cells lie kStride apart, which is 1 for registers. The
// tracker has a row of cells for each difference and one for the weights, of which the first are in shared memory.
template <class Code>
class GeneratedStore {
public:
    using Real = typename Code::Real;
    static constexpr bool kIsInMemory = false;
    static constexpr bool kOutlivesLaunch = Code::kStride > 1 && Code::kSharedRows == 0;
    static constexpr int kOwnCells = cells_of_path(Code::layout(), Code::kSharedRows);

    PATHWARP_INLINE GeneratedStore(const typename Code::Constants& constants, Complex<Real>* cells,
                                   Complex<Real>* shared_cells)
        : constants_(constants), cells_(cells), shared_cells_(shared_cells) {}

    PATHWARP_INLINE static constexpr Layout layout() { return Code::layout(); }
    PATHWARP_INLINE Complex<Real>& cell(int k) { return cells_[k * Code::kStride]; }
    PATHWARP_INLINE Complex<Real>& scratch_cell(int k) {
        return k < layout().size ? tracker_cell(kDifferences, k) : cell(layout().cell_count + k - layout().size);
    }
    PATHWARP_INLINE Complex<Real>& difference_cell(int k) { return tracker_cell(k % kDifferences, k / kDifferences); }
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
    PATHWARP_INLINE Complex<Real>& tracker_cell(int row, int i) {
        if (Code::kSharedRows > kDifferences || (Code::kSharedRows > 0 && row < Code::kSharedRows))
            return shared_cells_[(row * layout().size + i) * Code::kThreads];
        return cell(layout().cell_count + (1 + row - Code::kSharedRows) * layout().size + i);
    }

    const typename Code::Constants& constants_;
    Complex<Real>* cells_;
    Complex<Real>* shared_cells_;
};

template <class Code, class Settings>
PATHWARP_INLINE void track_generated(const PathQueue& queue, const Settings& settings, const TimeSlice& slice,
                                     const typename Code::Constants& constants) {
    using Store = GeneratedStore<Code>;
    using Cell = Complex<typename Code::Real>;
    extern __shared__ Complex<double> shared_cells[];
    Cell registers[Code::kStride == 1 ? Store::kOwnCells : 1];
    const unsigned lane = grid_thread() % Code::kStride;
    Cell* const cells = Code::kStride == 1
                            ? registers
                            : static_cast<Cell*>(slice.cells) + 1ULL * (grid_thread() - lane) * Store::kOwnCells + lane;
    Store store(constants, cells, reinterpret_cast<Cell*>(shared_cells) + threadIdx.x);
    track_in_thread(store, queue, settings, slice);
}

}  // namespace pathwarp
