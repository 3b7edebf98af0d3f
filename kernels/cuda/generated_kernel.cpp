#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "kernels/cuda/kernel_cache.hpp"
#include "kernels/cuda/kernel_source.hpp"
#include "kernels/cuda/runtime_compiler.hpp"
#include "kernels/cuda/tracking_kernel.hpp"

namespace pathwarp {
namespace {

CUresult unload_module(CUmodule module) { return PATHWARP_DRIVER(cuModuleUnload)(module); }

using OwnedModule = std::unique_ptr<CUmod_st, Releaser<unload_module>>;

std::string cache_key(const KernelSource& source, const Device& device) {
    std::string key =
        fmt::format("CUDA {} sm_{} {}\n{}", CUDART_VERSION, device.architecture, device.name, source.text);
    for (const EmbeddedHeader& header : embedded_headers()) key += header.text;
    return key;
}

class GeneratedKernel : public TrackingKernel {
public:
    GeneratedKernel(const CudaJob& job, KernelSource source, const std::string& image) : source_(std::move(source)) {
        CUmodule module = nullptr;
        check_driver(PATHWARP_DRIVER(cuModuleLoadData)(&module, image.c_str()), "loading the generated kernel");
        module_ = own<OwnedModule>(module);
        check_driver(PATHWARP_DRIVER(cuModuleGetFunction)(&kernel_, module, kKernelName),
                     "finding the generated kernel");
        check_driver(PATHWARP_DRIVER(cuFuncSetAttribute)(kernel_, CU_FUNC_ATTRIBUTE_MAX_DYNAMIC_SHARED_SIZE_BYTES,
                                                         static_cast<int>(source_.shared_bytes)),
                     "reserving shared memory");
        int blocks = 0;
        check_driver(PATHWARP_DRIVER(cuOccupancyMaxActiveBlocksPerMultiprocessor)(&blocks, kernel_, source_.threads,
                                                                                  source_.shared_bytes),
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
        check_driver(PATHWARP_DRIVER(cuLaunchKernel)(kernel_, blocks, 1, 1, source_.threads, 1, 1, source_.shared_bytes,
                                                     stream, const_cast<void**>(arguments.data()), nullptr),
                     "launching the generated kernel");
    }

    unsigned resident_paths() const override { return resident_blocks_ * source_.paths_per_block; }

private:
    KernelSource source_;
    DeviceBuffer<double> device_constants_;
    OwnedModule module_;
    CUfunction kernel_ = nullptr;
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
    return std::make_unique<GeneratedKernel>(job, std::move(source), *image);
}

std::unique_ptr<TrackingKernel> make_tracking_kernel(const CudaJob& job) {
    if (job.kernel == KernelChoice::generated) return make_generated_kernel(job, true);
    if (job.kernel == KernelChoice::automatic) {
        try {
            if (auto kernel = make_generated_kernel(job, repays_compiling(job.expected_flops, job.device)))
                return kernel;
        } catch (const DeviceError& error) {
            // The interpreter needs no compiler, and reports a broken device itself.
            std::unique_ptr<TrackingKernel> kernel = make_interpreting_kernel(job);
            kernel->fallback =
                fmt::format("the slower, interpreting kernel runs, since there is no generated one: {}", error.what());
            return kernel;
        }
    }
    return make_interpreting_kernel(job);
}

}  // namespace pathwarp
