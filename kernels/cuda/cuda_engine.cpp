#include <fmt/format.h>

#include <algorithm>

#include "kernels/cuda/arrival_sorter.hpp"
#include "kernels/cuda/tracking_kernel.hpp"
#include "kernels/engine_tuning.hpp"

namespace pathwarp {
namespace {

constexpr int kOldestArchitecture = 75;

class CudaEngine : public Engine {
public:
    explicit CudaEngine(const CudaJob& job) : device_(job.device.index), layout_(job.program.layout) {
        const DeviceScope scope(device_);
        stream_ = make_stream();
        sorter_.load();
        kernel_ = make_tracking_kernel(job);
        const std::size_t path_bytes = sizeof(Complex<double>) * (layout_.size + layout_.parameter_count) + 64;
        const std::size_t wanted = std::clamp<std::size_t>(CudaTuning::kPathsPerLane * kernel_->resident_paths(),
                                                           CudaTuning::kSmallestChunk, CudaTuning::kLargestChunk);
        chunk_size_ =
            std::clamp<std::size_t>(free_device_bytes() / CudaTuning::kChunkMemoryDivisor / path_bytes, 1, wanted);
    }

    double track(PathChunk& chunk, const TrackSettings& settings) override {
        if (chunk.count() == 0) return 0;
        const DeviceScope scope(device_);
        cudaStream_t stream = stream_.get();
        const PathQueue queue{chunk.count(),
                              next_.reserve(1),
                              points_.upload(chunk.points, stream),
                              instances_.upload(chunk.instances, stream),
                              parameters_.upload(chunk.parameters, stream),
                              reports_.reserve(chunk.count())};
        check_cuda(cudaMemsetAsync(queue.next, 0, sizeof(unsigned), stream), "resetting the queue");
        const OwnedEvent start = record_event(stream);
        kernel_->launch(queue, settings, stream);
        const OwnedEvent stop = record_event(stream);
        chunk.arrived = sorter_.sort(queue, layout_.size, targets_.upload(chunk.targets, stream), stream);
        chunk.reports.resize(chunk.count());
        reports_.download(chunk.reports, stream);
        points_.download(chunk.points, stream);
        check_cuda(cudaStreamSynchronize(stream), "tracking paths");
        float milliseconds = 0;
        check_cuda(cudaEventElapsedTime(&milliseconds, start.get(), stop.get()), "timing the kernel");
        return milliseconds / 1000.0;
    }

    unsigned preferred_chunk_size() const override { return chunk_size_; }
    std::string fallback() const override { return kernel_->fallback; }

private:
    int device_;
    Layout layout_;
    unsigned chunk_size_ = 0;
    OwnedStream stream_;
    std::unique_ptr<TrackingKernel> kernel_;
    ArrivalSorter sorter_;
    DeviceBuffer<unsigned> next_;
    DeviceBuffer<Complex<double>> points_;
    DeviceBuffer<unsigned> instances_;
    DeviceBuffer<Complex<double>> parameters_;
    DeviceBuffer<std::uint64_t> targets_;
    DeviceBuffer<PathReport> reports_;
};

}  // namespace

DeviceList find_devices() try {
    DeviceList list{{}, "no CUDA device was found"};
    int count = 0;
    if (const cudaError_t status = cudaGetDeviceCount(&count); status != cudaErrorNoDevice)
        check_cuda(status, "looking for devices");
    for (int index = 0; index < count; ++index) {
        cudaDeviceProp found{};
        check_cuda(cudaGetDeviceProperties(&found, index), "querying a device");
        const Device device{index, found.name, 10 * found.major + found.minor, found.multiProcessorCount,
                            found.totalGlobalMem};
        if (device.architecture >= kOldestArchitecture) {
            list.usable.push_back(device);
        } else {
            list.has_unusable = true;
            list.why_none =
                fmt::format("{} is sm_{}, older than sm_{}", device.name, device.architecture, kOldestArchitecture);
        }
    }
    return list;
} catch (const DeviceError& error) {
    int driver = 0;
    const bool has_driver = cudaDriverGetVersion(&driver) == cudaSuccess && driver > 0;
    return {{}, has_driver ? error.what() : "no NVIDIA driver is installed", has_driver};
}

std::unique_ptr<Engine> make_cuda_engine(const CudaJob& job) { return std::make_unique<CudaEngine>(job); }

}  // namespace pathwarp
