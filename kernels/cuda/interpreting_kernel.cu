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
    Complex<double>* cells;
};

__host__ __device__ constexpr std::size_t cells_per_thread(const Layout& layout) {
    return layout.cell_count + kTrackerCellsPerUnknown * layout.size;
}

class InterpretingStore {
public:
    using Real = double;
    static constexpr bool kIsInMemory = true;

    __device__ explicit InterpretingStore(const DeviceProgram& program) : program_(program) {
        const unsigned thread = blockIdx.x * kThreads + threadIdx.x;
        cells_ = program.cells + thread / kWarp * kWarp * cells_per_thread(layout()) + thread % kWarp;
        for (int k = 0; k < layout().constant_count; ++k)
            slot(interleaved(2 * layout().constants + k)) = program.constants[k];
    }

    __device__ const Layout& layout() const { return program_.layout; }
    __device__ Complex<double>& cell(int k) { return cells_[k * kWarp]; }
    __device__ Complex<double>& scratch_cell(int k) { return cell(layout().cell_count + k); }
    __device__ Complex<double>& difference_cell(int k) { return scratch_cell(2 * layout().size + k); }
    __device__ void evaluate_row(int /*row*/) {}
    __device__ const int* sparse_table() const { return program_.sparse_table; }
    __device__ void evaluate(bool /*with_drifts*/) {
        interpret(program_.code, program_.length, [this](int offset) -> double& { return slot(offset); });
    }

private:
    __device__ double& slot(int offset) const { return reinterpret_cast<double*>(cells_)[offset]; }

    const DeviceProgram& program_;
    Complex<double>* cells_;
};

__global__ void __launch_bounds__(kThreads)
    interpret_paths(const PathQueue queue, const TrackSettings settings, const DeviceProgram program) {
    InterpretingStore store(program);
    track_in_thread(store, queue, settings);
}

class InterpretingKernel : public TrackingKernel {
public:
    explicit InterpretingKernel(const CudaJob& job) {
        const Program& program = job.program;
        if (2 * kWarp * cells_per_thread(program.layout) > std::numeric_limits<int>::max())
            throw DeviceError("the program is too large for the interpreting kernel, whose offsets have 32 bits");
        std::vector<Instruction> code = program.code;
        for (Instruction& next : code) {
            for (int* slot : {&next.result, &next.a, &next.b, &next.c}) *slot = interleaved(*slot);
        }
        int blocks = 0;
        check_cuda(cudaOccupancyMaxActiveBlocksPerMultiprocessor(&blocks, interpret_paths, kThreads, 0),
                   "sizing the grid");
        const std::size_t block_cells = kThreads * cells_per_thread(program.layout);
        const std::size_t affordable =
            free_device_bytes() / CudaTuning::kCellMemoryDivisor / (block_cells * sizeof(Complex<double>));
        resident_blocks_ =
            std::max<std::size_t>(1, std::min<std::size_t>(blocks * job.device.multiprocessors, affordable));
        const std::vector<double> constants = program.rounded_constants();
        program_ = {program.layout,
                    code_.upload(code, cudaStreamPerThread),
                    static_cast<int>(code.size()),
                    program.elimination ? table_.upload(program.elimination->table, cudaStreamPerThread) : nullptr,
                    constants_.upload(constants, cudaStreamPerThread),
                    cells_.reserve(resident_blocks_ * block_cells)};
        check_cuda(cudaStreamSynchronize(cudaStreamPerThread), "copying the program");
    }

    void launch(const PathQueue& queue, const TrackSettings& settings, cudaStream_t stream) const override {
        const unsigned blocks = std::min(resident_blocks_, (queue.count - 1) / kThreads + 1);
        launch_blocks(interpret_paths, blocks, kThreads, stream, queue, settings, program_);
    }

    unsigned resident_paths() const override { return resident_blocks_ * kThreads; }

private:
    DeviceBuffer<Instruction> code_;
    DeviceBuffer<int> table_;
    DeviceBuffer<double> constants_;
    DeviceBuffer<Complex<double>> cells_;
    DeviceProgram program_{};
    unsigned resident_blocks_ = 0;
};

}  // namespace

std::unique_ptr<TrackingKernel> make_interpreting_kernel(const CudaJob& job) {
    return std::make_unique<InterpretingKernel>(job);
}

}  // namespace pathwarp
