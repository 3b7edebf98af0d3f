// Registration and launching of kernels.
#include <dlfcn.h>

#include <algorithm>

#include "device.hpp"

namespace cudasim {

Module& Image::module() try {
    if (!parsed) parsed = std::make_unique<Module>(extract_ptx(data, architecture()));
    return *parsed;
} catch (const std::exception& fault) {
    die(fault.what());
}

const Kernel& Entry::kernel() try {
    if (!linked) linked = std::make_unique<Kernel>(image->module(), image->module().functions.at(name));
    return *linked;
} catch (const std::exception& fault) {
    die(std::string(fault.what()) + "\n  in kernel " + name);
}

Entry* Runtime::add_entry(Image* image, const char* name) {
    Entry& entry = entries.emplace_back();
    entry.image = image;
    entry.name = name;
    return entry_of[&entry] = &entry;
}

}  // namespace cudasim

using namespace cudasim;

namespace {

struct Configuration {
    dim3 grid, block;
    std::size_t shared;
    cudaStream_t stream;
};

thread_local std::vector<Configuration> configurations;

Entry& entry_of(const void* function) {
    const Call call;
    const auto found = call->entry_of.find(function);
    if (found == call->entry_of.end()) die("use of a kernel that was never registered");
    return *found->second;
}

// A driver that is older than the toolkit runs only machine code.
cudaError_t load(const Entry& entry) {
    Call()->use_context();
    const bool needs_code = entry.image->is_precompiled && setting("CUDASIM_OLD_DRIVER", 0) != 0;
    return needs_code && !has_machine_code(entry.image->data, architecture()) ? fail(cudaErrorUnsupportedPtxVersion)
                                                                              : cudaSuccess;
}

// The driver reserves the largest frame so far for every thread that could be resident.
cudaError_t reserve_frames(const Kernel& kernel) {
    const Call call;
    std::size_t& reserved = call->local_bytes[current_device];
    const std::size_t needed = kernel.local_size * kThreadsPerMultiprocessor * multiprocessors();
    if (needed <= reserved) return cudaSuccess;
    std::size_t available = 0, total = 0;
    cudaMemGetInfo(&available, &total);
    if (needed - reserved > available) return fail(cudaErrorMemoryAllocation);
    return reserved = needed, cudaSuccess;
}

std::size_t dynamic_shared_limit(Entry& entry) {
    return entry.dynamic_shared_limit != 0 ? entry.dynamic_shared_limit
                                           : kDefaultSharedLimit - entry.kernel().shared_size;
}

// NVRTC's own function of that name.
template <class... Arguments>
int forward_to_nvrtc(const char* name, Arguments... arguments) {
    return reinterpret_cast<int (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

}  // namespace

extern "C" {

void** __cudaRegisterFatBinary(void* wrapper) {
    const Call call;
    Image& image = call->images.emplace_back();
    image.data = static_cast<void**>(wrapper)[1];
    image.is_precompiled = true;
    return reinterpret_cast<void**>(&image);
}

void __cudaRegisterFatBinaryEnd(void**) {}
void __cudaUnregisterFatBinary(void**) {}
char __cudaInitModule(void**) { return 1; }

void __cudaRegisterFunction(void** image, const char* stub, char*, const char* name, int, void*, void*, void*, void*,
                            int*) {
    const Call call;
    call->entry_of[stub] = call->add_entry(reinterpret_cast<Image*>(image), name);
}

void __cudaRegisterVar(void** image, char* symbol, char*, const char* name, int, std::size_t, int, int) {
    Call()->symbols[symbol] = {reinterpret_cast<Image*>(image), name};
}

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, std::size_t shared, cudaStream_t stream) {
    configurations.push_back({grid, block, shared, stream});
    return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, std::size_t* shared, cudaStream_t* stream) {
    const Configuration top = configurations.back();
    configurations.pop_back();
    *grid = top.grid;
    *block = top.block;
    *shared = top.shared;
    *stream = top.stream;
    return cudaSuccess;
}

cudaError_t cudaLaunchKernel(const void* function, dim3 grid, dim3 block, void** arguments, std::size_t shared,
                             cudaStream_t stream) {
    const Call call;
    Entry& entry = entry_of(function);
    if (const cudaError_t error = load(entry)) return error;
    const Kernel& kernel = entry.kernel();
    const std::uint64_t threads = std::uint64_t{block.x} * block.y * block.z;
    if (threads == 0 || threads > kernel.entry.max_threads || block.z > 64 || std::min({grid.x, grid.y, grid.z}) == 0 ||
        std::max(grid.y, grid.z) > 65535) {
        return fail(cudaErrorInvalidConfiguration);
    }
    if (shared > dynamic_shared_limit(entry)) return fail(cudaErrorInvalidValue);
    if (const cudaError_t error = reserve_frames(kernel)) return error;
    if (++call->launches == setting("CUDASIM_FAIL_LAUNCH", 0) || setting("CUDASIM_BROKEN", 0) != 0)
        return fail(cudaErrorLaunchFailure);

    Launch launch{&kernel, {grid.x, grid.y, grid.z}, {block.x, block.y, block.z}, shared, {}, current_device};
    launch.params.resize(round_up(kernel.param_size, 16));
    for (std::size_t i = 0; i < kernel.param_offsets.size(); ++i) {
        std::memcpy(&launch.params[kernel.param_offsets[i]], arguments[i], kernel.entry.params[i].size);
    }
    call->submit(stream, [&entry, launch]() mutable {
        try {
            const auto ticks = static_cast<long>(run_grid(launch, entry.counters));
            if (ticks > setting("CUDASIM_WATCHDOG", ticks)) Call()->has_timed_out = true;
        } catch (const std::exception& fault) {
            die(std::string(fault.what()) + "\n  in kernel " + entry.name);
        }
    });
    return cudaSuccess;
}

cudaError_t __cudaGetKernel(void** kernel, const void* stub) {
    *kernel = &entry_of(stub);
    return cudaSuccess;
}

cudaError_t __cudaLaunchKernel(void* kernel, dim3 grid, dim3 block, void** arguments, std::size_t shared,
                               cudaStream_t stream) {
    return cudaLaunchKernel(kernel, grid, block, arguments, shared, stream);
}

cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t* config, const void* function, void** arguments) {
    return cudaLaunchKernel(function, config->gridDim, config->blockDim, arguments, config->dynamicSmemBytes,
                            config->stream);
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* function) {
    const Call call;
    Entry& entry = entry_of(function);
    if (const cudaError_t error = load(entry)) return error;
    const Kernel& kernel = entry.kernel();
    *attributes = {};
    attributes->ptxVersion = kernel.module.target;
    attributes->binaryVersion = architecture();
    attributes->maxThreadsPerBlock = static_cast<int>(kernel.entry.max_threads);
    attributes->sharedSizeBytes = kernel.shared_size;
    attributes->localSizeBytes = kernel.local_size;
    attributes->maxDynamicSharedSizeBytes = static_cast<int>(dynamic_shared_limit(entry));
    attributes->numRegs = 64;  // PTX has no register allocation; ask ptxas for the real figure
    return cudaSuccess;
}

cudaError_t cudaFuncSetAttribute(const void* function, cudaFuncAttribute attribute, int value) {
    const Call call;
    if (attribute != cudaFuncAttributeMaxDynamicSharedMemorySize) return cudaSuccess;
    Entry& entry = entry_of(function);
    if (value + entry.kernel().shared_size > kOptInSharedLimit) return fail(cudaErrorInvalidValue);
    entry.dynamic_shared_limit = value;
    return cudaSuccess;
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int* blocks, const void* function, int threads,
                                                                   std::size_t shared, unsigned) {
    const Call call;
    Entry& entry = entry_of(function);
    if (const cudaError_t error = load(entry)) return error;
    const std::size_t by_memory = (kOptInSharedLimit + 1024) / (entry.kernel().shared_size + shared + 1024);
    *blocks = shared > dynamic_shared_limit(entry) ? 0 : std::min({16, 1024 / threads, static_cast<int>(by_memory)});
    return cudaSuccess;
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, const void* function, int threads,
                                                          std::size_t shared) {
    return cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(blocks, function, threads, shared, 0);
}

// A program that asks NVRTC for machine code receives the PTX that it was assembled from.
int nvrtcGetCUBINSize(void* program, std::size_t* size) { return forward_to_nvrtc("nvrtcGetPTXSize", program, size); }
int nvrtcGetCUBIN(void* program, char* code) { return forward_to_nvrtc("nvrtcGetPTX", program, code); }

}  // extern "C"
