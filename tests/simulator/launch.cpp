// Registration, run-time loading and launching of kernels.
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

}  // namespace cudasim

using namespace cudasim;

namespace {

struct Configuration {
    dim3 grid, block;
    std::size_t shared;
    cudaStream_t stream;
};

thread_local std::vector<Configuration> configurations;

Entry* add_entry(void* image, const char* name) {
    const Call call;
    Entry& entry = call->entries.emplace_back();
    entry.image = static_cast<Image*>(image);
    entry.name = name;
    return call->entry_of[&entry] = &entry;
}

Entry& entry_of(const void* function) {
    const Call call;
    const auto found = call->entry_of.find(function);
    if (found == call->entry_of.end()) die("use of a kernel that was never registered");
    return *found->second;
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
    return reinterpret_cast<void**>(&image);
}

void __cudaRegisterFatBinaryEnd(void**) {}
void __cudaUnregisterFatBinary(void**) {}
char __cudaInitModule(void**) { return 1; }

void __cudaRegisterFunction(void** image, const char* stub, char*, const char* name, int, void*, void*, void*, void*,
                            int*) {
    const Call call;
    call->entry_of[stub] = add_entry(image, name);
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
                             cudaStream_t) {
    const Call call;
    Entry& entry = entry_of(function);
    const Kernel& kernel = entry.kernel();
    const std::uint64_t threads = std::uint64_t{block.x} * block.y * block.z;
    if (threads == 0 || threads > kernel.entry.max_threads || block.z > 64 || std::min({grid.x, grid.y, grid.z}) == 0 ||
        std::max(grid.y, grid.z) > 65535) {
        return fail(cudaErrorInvalidConfiguration);
    }
    if (shared > dynamic_shared_limit(entry)) return fail(cudaErrorInvalidValue);
    if (++call->launches == setting("CUDASIM_FAIL_LAUNCH", 0)) return fail(cudaErrorLaunchFailure);

    Launch launch{&kernel, {grid.x, grid.y, grid.z}, {block.x, block.y, block.z}, shared, {}, current_device};
    launch.params.resize(round_up(kernel.param_size, 16));
    for (std::size_t i = 0; i < kernel.param_offsets.size(); ++i) {
        std::memcpy(&launch.params[kernel.param_offsets[i]], arguments[i], kernel.entry.params[i].size);
    }
    call->queue.emplace_back([&entry, launch]() mutable {
        try {
            run_grid(launch, entry.counters);
        } catch (const std::exception& fault) {
            die(std::string(fault.what()) + "\n  in kernel " + entry.name);
        }
    });
    return cudaSuccess;
}

cudaError_t __cudaGetKernel(cudaKernel_t* kernel, const void* stub) {
    *kernel = reinterpret_cast<cudaKernel_t>(&entry_of(stub));
    return cudaSuccess;
}

cudaError_t __cudaLaunchKernel(cudaKernel_t kernel, dim3 grid, dim3 block, void** arguments, std::size_t shared,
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

cudaError_t cudaKernelSetAttributeForDevice(cudaKernel_t kernel, cudaFuncAttribute attribute, int value, int) {
    return cudaFuncSetAttribute(kernel, attribute, value);
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int* blocks, const void* function, int threads,
                                                                   std::size_t shared, unsigned) {
    const Call call;
    Entry& entry = entry_of(function);
    const std::size_t by_memory = (kOptInSharedLimit + 1024) / (entry.kernel().shared_size + shared + 1024);
    *blocks = shared > dynamic_shared_limit(entry) ? 0 : std::min({16, 1024 / threads, static_cast<int>(by_memory)});
    return cudaSuccess;
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, const void* function, int threads,
                                                          std::size_t shared) {
    return cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(blocks, function, threads, shared, 0);
}

cudaError_t cudaLibraryLoadData(cudaLibrary_t* library, const void* code, cudaJitOption*, void**, unsigned,
                                cudaLibraryOption*, void**, unsigned) {
    const Call call;
    Image& image = call->images.emplace_back();
    image.data = code;
    image.module();  // now, because the caller may free `code`
    *library = reinterpret_cast<cudaLibrary_t>(&image);
    return cudaSuccess;
}

cudaError_t cudaLibraryUnload(cudaLibrary_t) { return cudaSuccess; }

cudaError_t cudaLibraryGetKernel(cudaKernel_t* kernel, cudaLibrary_t library, const char* name) {
    if (!reinterpret_cast<Image*>(library)->module().functions.contains(name)) return fail(cudaErrorSymbolNotFound);
    *kernel = reinterpret_cast<cudaKernel_t>(add_entry(library, name));
    return cudaSuccess;
}

cudaError_t cudaLibraryGetGlobal(void** pointer, std::size_t* size, cudaLibrary_t library, const char* name) {
    const auto& globals = reinterpret_cast<Image*>(library)->module().globals;
    if (!globals.contains(name)) return fail(cudaErrorSymbolNotFound);
    if (pointer != nullptr) *pointer = reinterpret_cast<void*>(globals.at(name).address);
    if (size != nullptr) *size = globals.at(name).size;
    return cudaSuccess;
}

// A program that asks NVRTC for machine code receives the PTX that it was assembled from.
int nvrtcGetCUBINSize(void* program, std::size_t* size) { return forward_to_nvrtc("nvrtcGetPTXSize", program, size); }
int nvrtcGetCUBIN(void* program, char* code) { return forward_to_nvrtc("nvrtcGetPTX", program, code); }

}  // extern "C"
