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
        allocate(job, {source_.threads, source_.paths_per_block, blocks, source_.global_cells,
                       source_.saved_coordinates, false});
        if (source_.has_constants_inline) return;
        device_constants_.upload(source_.constants, cudaStreamPerThread);
        check_cuda(cudaStreamSynchronize(cudaStreamPerThread), "copying the constants");
    }

private:
    void launch(unsigned blocks, const PathQueue& queue, const TrackSettings& settings, const TimeSlice& slice,
                cudaStream_t stream) const override {
        const char* pointer = device_constants_.data();
        const void* constants =
            source_.has_constants_inline ? static_cast<const void*>(source_.constants.data()) : &pointer;
        const BasicTrackSettings<float> in_floats = converted<float>(settings);
        std::array<const void*, 4> arguments{
            &queue, source_.in_floats ? static_cast<const void*>(&in_floats) : &settings, &slice, constants};
        check_driver(PATHWARP_DRIVER(cuLaunchKernel)(kernel_, blocks, 1, 1, source_.threads, 1, 1, source_.shared_bytes,
                                                     stream, const_cast<void**>(arguments.data()), nullptr),
                     "launching the generated kernel");
    }

    KernelSource source_;
    DeviceBuffer<char> device_constants_;
    OwnedModule module_;
    CUfunction kernel_ = nullptr;
};

}  // namespace

std::unique_ptr<TrackingKernel> make_generated_kernel(const CudaJob& job, bool may_compile) {
    const SharedMemory shared{
        static_cast<std::size_t>(device_attribute(cudaDevAttrMaxSharedMemoryPerBlockOptin, job.device.index)),
        static_cast<std::size_t>(device_attribute(cudaDevAttrMaxSharedMemoryPerMultiprocessor, job.device.index))};
    KernelSource source = write_kernel_source(job.homotopy, job.program, shared, job.in_floats);
    const KernelCache cache(cache_key(source, job.device));
    std::optional<std::string> image = cache.load();
    if (!image) {
        if (!may_compile) return nullptr;
        image = compile_kernel(source.text, job.device.architecture);
        cache.store(*image);
    }
    return std::make_unique<GeneratedKernel>(job, std::move(source), *image);
}

}  // namespace pathwarp
