// A thread's numbers in a generated kernel: the program's in registers, and the tracker's in shared memory.
#pragma once

#include "kernels/cuda/thread_driver.hpp"

namespace pathwarp {

// The generated Code provides layout(), Constants, evaluate_row(row, cells, constants), kThreads and kUsesShared.
template <class Code>
class GeneratedStore {
public:
    using Real = double;

    __device__ __forceinline__ GeneratedStore(const typename Code::Constants& constants, Complex<double>* cells,
                                              Complex<double>* tracker_cells)
        : constants_(constants), cells_(cells), tracker_cells_(tracker_cells) {}

    __device__ __forceinline__ static constexpr Layout layout() { return Code::layout(); }
    __device__ __forceinline__ Complex<double>& cell(int k) { return cells_[k]; }
    __device__ __forceinline__ Complex<double>& scratch_cell(int k) {
        return k < layout().size ? tracker_cell(k) : cells_[layout().cell_count + k - layout().size];
    }
    __device__ __forceinline__ Complex<double>& difference_cell(int k) { return tracker_cell(layout().size + k); }
    __device__ __forceinline__ void evaluate() {}
    __device__ __forceinline__ void evaluate_row(int row) { Code::evaluate_row(row, cells_, constants_); }

private:
    __device__ __forceinline__ Complex<double>& tracker_cell(int k) {
        return tracker_cells_[Code::kUsesShared ? k * Code::kThreads : k];
    }

    const typename Code::Constants& constants_;
    Complex<double>* cells_;
    Complex<double>* tracker_cells_;
};

template <class Code>
__device__ __forceinline__ void track_generated(const PathQueue& queue, const TrackSettings& settings,
                                                const typename Code::Constants& constants) {
    constexpr Layout kLayout = Code::layout();
    extern __shared__ Complex<double> shared_cells[];
    Complex<double> cells[kLayout.cell_count + kLayout.size];
    Complex<double> own_cells[Code::kUsesShared ? 1 : (kDifferences + 1) * kLayout.size];
    GeneratedStore<Code> store(constants, cells, Code::kUsesShared ? shared_cells + threadIdx.x : own_cells);
    track_in_thread(store, queue, settings);
}

}  // namespace pathwarp
