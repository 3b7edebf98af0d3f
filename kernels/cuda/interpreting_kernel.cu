// The precompiled kernel, which interprets the program and so starts at once on any system.
#include <algorithm>
#include <limits>

#include "kernels/cuda/launch.hpp"
#include "kernels/cuda/thread_driver.hpp"
#include "kernels/cuda/tracking_kernel.hpp"
#include "kernels/engine_tuning.hpp"
#include "kernels/interpreter.hpp"

namespace pathwarp {
namespace {

constexpr int kWarp = 32;
constexpr int kThreads = CudaTuning::kInterpretingThreads;

/// A warp's cells are interleaved in global memory, so that its accesses coalesce.
__host__ __device__ constexpr int interleaved(int slot) { return slot / 2 * 2 * kWarp + slot % 2; }

struct DeviceProgram {
    Layout layout;
    const Instruction* code;  // with interleaved slots
    int length;
    const int* sparse_table;
    const double* constants;
};

template <class Number>
class InterpretingStore {
public:
    using Real = Number;
    static constexpr bool kOutlivesLaunch = true;
    static constexpr bool kIsInMemory = true;

    __device__ InterpretingStore(const DeviceProgram& program, void* cells) : program_(program) {
        const unsigned thread = grid_thread();
        cells_ = static_cast<Complex<Real>*>(cells) + 1ULL * (thread / kWarp * kWarp) * cells_of_path(layout()) +
                 thread % kWarp;
        for (int k = 0; k < layout().constant_count; ++k)
            slot(interleaved(2 * layout().constants + k)) = program.constants[k];
    }

    __device__ const Layout& layout() const { return program_.layout; }
    __device__ Complex<Real>& cell(int k) { return cells_[k * kWarp]; }
    __device__ Complex<Real>& scratch_cell(int k) { return cell(layout().cell_count + k); }
    __device__ Complex<Real>& difference_cell(int k) { return scratch_cell(2 * layout().size + k); }
    __device__ void evaluate_row(int /*row*/) {}
    __device__ const int* sparse_table() const { return program_.sparse_table; }
    __device__ void evaluate(bool /*with_drifts*/) {
        interpret(program_.code, program_.length, [this](int offset) -> Real& { return slot(offset); });
    }

private:
    __device__ Real& slot(int offset) const { return reinterpret_cast<Real*>(cells_)[offset]; }

    const DeviceProgram& program_;
    Complex<Real>* cells_;
};

template <class Real>
__global__ void __launch_bounds__(kThreads)
    interpret_paths(const PathQueue queue, const BasicTrackSettings<Real> settings, const TimeSlice slice,
                    const DeviceProgram program) {
    InterpretingStore<Real> store(program, slice.cells);
    track_in_thread(store, queue, settings, slice);
}

template <class Real>
class InterpretingKernel : public TrackingKernel {
public:
    explicit InterpretingKernel(const CudaJob& job) {
        const Program& program = job.program;
        if (2L * kWarp * cells_of_path(program.layout) > std::numeric_limits<int>::max())
            throw DeviceError("the program is too large for the interpreting kernel, whose offsets have 32 bits");
        std::vector<Instruction> code = program.code;
        for (Instruction& next : code) {
            for (int* slot : {&next.result, &next.a, &next.b, &next.c}) *slot = interleaved(*slot);
        }
        int blocks = 0;
        check_cuda(cudaOccupancyMaxActiveBlocksPerMultiprocessor(&blocks, interpret_paths<Real>, kThreads, 0),
                   "sizing the grid");
        allocate(job, {kThreads, kThreads, blocks, static_cast<std::size_t>(cells_of_path(program.layout)), 0, true});
        const std::vector<double> constants = program.rounded_constants();
        program_ = {program.layout, code_.upload(code, cudaStreamPerThread), static_cast<int>(code.size()),
                    program.elimination ? table_.upload(program.elimination->table, cudaStreamPerThread) : nullptr,
                    constants_.upload(constants, cudaStreamPerThread)};
        check_cuda(cudaStreamSynchronize(cudaStreamPerThread), "copying the program");
    }

private:
    void launch(unsigned blocks, const PathQueue& queue, const TrackSettings& settings, const TimeSlice& slice,
                cudaStream_t stream) const override {
        launch_blocks(interpret_paths<Real>, blocks, kThreads, stream, queue, converted<Real>(settings), slice,
                      program_);
    }

    DeviceBuffer<Instruction> code_;
    DeviceBuffer<int> table_;
    DeviceBuffer<double> constants_;
    DeviceProgram program_{};
};

}  // namespace

std::unique_ptr<TrackingKernel> make_interpreting_kernel(const CudaJob& job) {
    if (job.in_floats) return std::make_unique<InterpretingKernel<Single>>(job);
    return std::make_unique<InterpretingKernel<double>>(job);
}

}  // namespace pathwarp
