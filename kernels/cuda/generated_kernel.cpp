#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "kernels/cuda/kernel_cache.hpp"
#include "kernels/cuda/kernel_source.hpp"
#include "kernels/cuda/runtime_compiler.hpp"
#include "kernels/cuda/tracking_kernel.hpp"

namespace pathwarp {
namespace {

std::string cache_key(const KernelSource& source, const Device& device) {
    std::string key =
        fmt::format("CUDA {} sm_{} {}\n{}", CUDART_VERSION, device.architecture, device.name, source.text);
    for (const EmbeddedHeader& header : embedded_headers()) key += header.text;
    return key;
}

class GeneratedKernel : public TrackingKernel {
public:
    GeneratedKernel(const CudaJob& job, KernelSource source, std::string image)
        : source_(std::move(source)), image_(std::move(image)) {
        cudaLibrary_t library = nullptr;
        check_cuda(cudaLibraryLoadData(&library, image_.c_str(), nullptr, nullptr, 0, nullptr, nullptr, 0),
                   "loading the generated kernel");
        library_.reset(library);
        check_cuda(cudaLibraryGetKernel(&kernel_, library, kKernelName), "finding the generated kernel");
        check_cuda(cudaKernelSetAttributeForDevice(kernel_, cudaFuncAttributeMaxDynamicSharedMemorySize,
                                                   static_cast<int>(source_.shared_bytes), job.device.index),
                   "reserving shared memory");
        int blocks = 0;
        check_cuda(
            cudaOccupancyMaxActiveBlocksPerMultiprocessor(&blocks, kernel_, source_.threads, source_.shared_bytes),
            "sizing the grid");
        if (blocks == 0) throw DeviceError("the generated kernel does not fit the device");
        resident_blocks_ = blocks * job.device.multiprocessors;
        if (source_.has_constants_inline) return;
        device_constants_.upload(source_.constants, cudaStreamPerThread);
        check_cuda(cudaStreamSynchronize(cudaStreamPerThread), "copying the constants");
    }

    void launch(const PathQueue& queue, const TrackSettings& settings, cudaStream_t stream) const override {
        const double* pointer = device_constants_.data();
        const void* constants =
            source_.has_constants_inline ? static_cast<const void*>(source_.constants.data()) : &pointer;
        std::array<const void*, 3> arguments{&queue, &settings, constants};
        const unsigned blocks = std::min(resident_blocks_, (queue.count - 1) / source_.paths_per_block + 1);
        check_cuda(cudaLaunchKernel(kernel_, blocks, source_.threads, const_cast<void**>(arguments.data()),
                                    source_.shared_bytes, stream),
                   "launching the generated kernel");
    }

    unsigned resident_paths() const override { return resident_blocks_ * source_.paths_per_block; }

private:
    KernelSource source_;
    std::string image_;
    DeviceBuffer<double> device_constants_;
    OwnedLibrary library_;
    cudaKernel_t kernel_ = nullptr;
    unsigned resident_blocks_ = 0;
};

}  // namespace

std::unique_ptr<TrackingKernel> make_generated_kernel(const CudaJob& job, bool may_compile) {
    const int shared_limit = device_attribute(cudaDevAttrMaxSharedMemoryPerBlockOptin, job.device.index);
    KernelSource source = write_kernel_source(job.homotopy, job.program, shared_limit);
    const KernelCache cache(cache_key(source, job.device));
    std::optional<std::string> image = cache.load();
    if (!image) {
        if (!may_compile) return nullptr;
        image = compile_kernel(source.text, job.device.architecture);
        cache.store(*image);
    }
    return std::make_unique<GeneratedKernel>(job, std::move(source), std::move(*image));
}

std::unique_ptr<TrackingKernel> make_tracking_kernel(const CudaJob& job) {
    if (job.kernel == KernelChoice::generated) return make_generated_kernel(job, true);
    if (job.kernel == KernelChoice::automatic) {
        try {
            if (auto kernel = make_generated_kernel(job, repays_compiling(job.expected_flops, job.device)))
                return kernel;
        } catch (const DeviceError&) {
            return make_interpreting_kernel(job);  // which needs no compiler, and reports a broken device itself
        }
    }
    return make_interpreting_kernel(job);
}

}  // namespace pathwarp
