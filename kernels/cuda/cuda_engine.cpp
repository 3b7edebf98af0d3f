#include <fmt/format.h>

#include <algorithm>

#include "kernels/cuda/tracking_kernel.hpp"
#include "kernels/engine_tuning.hpp"

namespace pathwarp {
namespace {

constexpr int kOldestArchitecture = 75;

class CudaEngine : public Engine {
public:
    explicit CudaEngine(const CudaJob& job) : job_(job) {
        const DeviceScope scope(job.device.index);
        const Layout& layout = job.program.layout;
        stream_ = make_stream();
        kernel_ = make_tracking_kernel(job);
        const std::size_t path_bytes = sizeof(Complex<double>) * (layout.size + layout.parameter_count) + 64;
        const std::size_t wanted = std::clamp<std::size_t>(CudaTuning::kPathsPerLane * kernel_->resident_paths(),
                                                           CudaTuning::kSmallestChunk, CudaTuning::kLargestChunk);
        chunk_size_ =
            std::clamp<std::size_t>(free_device_bytes() / CudaTuning::kChunkMemoryDivisor / path_bytes, 1, wanted);
    }

    double track(PathChunk& chunk, const TrackSettings& settings) override {
        if (chunk.count() == 0) return 0;
        const DeviceScope scope(job_.device.index);
        const TrackingKernel& kernel = settings.in_floats ? float_kernel() : *kernel_;
        cudaStream_t stream = stream_.get();
        chunk.reports.resize(chunk.count());
        const PathQueue queue{chunk.count(),
                              nullptr,
                              points_.upload(chunk.points, stream),
                              instances_.upload(chunk.instances, stream),
                              parameters_.upload(chunk.parameters, stream),
                              reports_.upload(chunk.reports, stream),
                              chunk.chosen.empty() ? nullptr : chosen_.upload(chunk.chosen, stream)};
        const OwnedEvent start = record_event(stream);
        kernel.run(queue, settings, stream, job_.cancel);
        const OwnedEvent stop = record_event(stream);
        reports_.download(chunk.reports, stream);
        points_.download(chunk.points, stream);
        check_cuda(cudaStreamSynchronize(stream), "tracking paths");
        float milliseconds = 0;
        check_cuda(cudaEventElapsedTime(&milliseconds, start.get(), stop.get()), "timing the kernel");
        return milliseconds / 1000.0;
    }

    unsigned preferred_chunk_size() const override { return chunk_size_; }
    std::string fallback() const override {
        return kernel_->fallback.empty() && float_kernel_ ? float_kernel_->fallback : kernel_->fallback;
    }

private:
    const TrackingKernel& float_kernel() {
        CudaJob job = job_;
        job.in_floats = true;
        if (!float_kernel_) float_kernel_ = make_tracking_kernel(job);
        return *float_kernel_;
    }

    CudaJob job_;
    unsigned chunk_size_ = 0;
    OwnedStream stream_;
    std::unique_ptr<TrackingKernel> kernel_;
    std::unique_ptr<TrackingKernel> float_kernel_;
    DeviceBuffer<Complex<double>> points_;
    DeviceBuffer<unsigned> instances_;
    DeviceBuffer<Complex<double>> parameters_;
    DeviceBuffer<unsigned char> chosen_;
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
        const Device device{index,
                            found.name,
                            10 * found.major + found.minor,
                            found.multiProcessorCount,
                            found.totalGlobalMem,
                            1e3 * device_attribute(cudaDevAttrClockRate, index),
                            device_attribute(cudaDevAttrSingleToDoublePrecisionPerfRatio, index)};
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
