// Device queries of the runtime API.
#include "device.hpp"

#include <ctime>
#include <fstream>
#include <utility>

namespace cudasim {

thread_local int current_device = 0;
thread_local bool has_context = false;
thread_local cudaError_t last_error = cudaSuccess;

namespace {

Runtime& instance() {
    static Runtime* runtime = [] {
        std::atexit([] { Call()->write_report(); });
        return new Runtime;  // outlives the program's static destructors
    }();
    return *runtime;
}

double thread_seconds() {
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

int device_count() { return static_cast<int>(setting("CUDASIM_DEVICES", 1)); }
std::size_t capacity() { return static_cast<std::size_t>(setting("CUDASIM_MEMORY_MB", 4096)) << 20; }

}  // namespace

Call::Call() : runtime_(instance()), lock_(runtime_.mutex) {
    if (runtime_.depth++ == 0) runtime_.seconds -= thread_seconds();
}

Call::~Call() {
    if (--runtime_.depth == 0) runtime_.seconds += thread_seconds();
}

void Runtime::use_context() {
    contexts.insert(current_device);
    has_context = true;
}

void Runtime::drain() {
    ++blocking_calls;
    while (!queue.empty()) {
        const auto work = std::move(queue.front());
        queue.pop_front();
        work();
    }
}

void Runtime::write_report() const {
    const char* path = std::getenv("CUDASIM_REPORT");
    if (path == nullptr || launches == 0) return;
    std::ofstream out(path, std::ios::app);
    for (const int device : contexts) out << "{\"context\": " << device << "}\n";
    for (const Entry& entry : entries) {
        const Counters& c = entry.counters;
        if (c.launches == 0 && !entry.image->is_precompiled) continue;
        out << "{\"kernel\": \"" << entry.name << "\", \"launches\": " << c.launches
            << ", \"dynamic_shared\": " << c.dynamic_shared << ", \"warp_instructions\": " << c.warp_instructions
            << ", \"lane_instructions\": " << c.lane_instructions
            << ", \"fp64_warp_instructions\": " << c.fp64_warp_instructions
            << ", \"fp64_lane_instructions\": " << c.fp64_lane_instructions << ", \"fp64_flops\": " << c.fp64_flops
            << ", \"fp32_warp_instructions\": " << c.fp32_warp_instructions
            << ", \"fp32_lane_instructions\": " << c.fp32_lane_instructions << ", \"fp32_flops\": " << c.fp32_flops
            << ", \"global_bytes\": " << c.global_bytes << ", \"global_sectors\": " << c.global_sectors
            << ", \"shared_bytes\": " << c.shared_bytes << ", \"local_bytes\": " << c.local_bytes << "}\n";
    }
}

}  // namespace cudasim

using namespace cudasim;

extern "C" {

double cudasim_seconds() { return instance().seconds; }
long cudasim_blocking_calls() { return Call()->blocking_calls; }

cudaError_t cudaGetLastError() { return std::exchange(last_error, cudaSuccess); }
cudaError_t cudaPeekAtLastError() { return last_error; }
cudaError_t cudaDriverGetVersion(int* version) { return *version = CUDART_VERSION, cudaSuccess; }
cudaError_t cudaRuntimeGetVersion(int* version) { return cudaDriverGetVersion(version); }
cudaError_t cudaGetDevice(int* device) { return *device = current_device, cudaSuccess; }
cudaError_t cudaGetDeviceCount(int* count) {
    return (*count = device_count()) > 0 ? cudaSuccess : fail(cudaErrorNoDevice);
}

cudaError_t cudaSetDevice(int device) {
    if (device < 0 || device >= device_count()) return fail(cudaErrorInvalidDevice);
    current_device = device;
    return Call()->use_context(), cudaSuccess;
}

cudaError_t cudaInitDevice(int device, unsigned, unsigned) {
    if (device < 0 || device >= device_count()) return fail(cudaErrorInvalidDevice);
    return Call()->contexts.insert(device), cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* p, int device) {
    if (device < 0 || device >= device_count()) return fail(cudaErrorInvalidDevice);
    *p = {};
    std::strcpy(p->name, "cudasim (PTX on the CPU)");
    p->major = architecture() / 10;
    p->minor = architecture() % 10;
    p->multiProcessorCount = multiprocessors();
    p->totalGlobalMem = capacity();
    p->totalConstMem = 65536;
    p->warpSize = kLanes;
    p->maxThreadsPerBlock = p->maxThreadsDim[0] = p->maxThreadsDim[1] = 1024;
    p->maxThreadsDim[2] = 64;
    p->maxGridSize[0] = 0x7FFFFFFF;
    p->maxGridSize[1] = p->maxGridSize[2] = 65535;
    p->maxThreadsPerMultiProcessor = kThreadsPerMultiprocessor;
    p->maxBlocksPerMultiProcessor = 16;
    p->regsPerBlock = p->regsPerMultiprocessor = 65536;
    p->sharedMemPerBlock = kDefaultSharedLimit;
    p->sharedMemPerBlockOptin = kOptInSharedLimit;
    p->reservedSharedMemPerBlock = 1024;
    p->sharedMemPerMultiprocessor = kOptInSharedLimit + p->reservedSharedMemPerBlock;
    p->unifiedAddressing = p->managedMemory = p->memoryPoolsSupported = p->canMapHostMemory = 1;
    return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int device) {
    cudaDeviceProp p;
    if (const cudaError_t error = cudaGetDeviceProperties(&p, device)) return error;
    const std::map<cudaDeviceAttr, std::int64_t> known{
        {cudaDevAttrComputeCapabilityMajor, p.major},
        {cudaDevAttrComputeCapabilityMinor, p.minor},
        {cudaDevAttrMultiProcessorCount, p.multiProcessorCount},
        {cudaDevAttrWarpSize, p.warpSize},
        {cudaDevAttrMaxThreadsPerBlock, p.maxThreadsPerBlock},
        {cudaDevAttrMaxGridDimX, p.maxGridSize[0]},
        {cudaDevAttrMaxGridDimY, p.maxGridSize[1]},
        {cudaDevAttrMaxThreadsPerMultiProcessor, p.maxThreadsPerMultiProcessor},
        {cudaDevAttrMaxBlocksPerMultiprocessor, p.maxBlocksPerMultiProcessor},
        {cudaDevAttrMaxRegistersPerBlock, p.regsPerBlock},
        {cudaDevAttrMaxRegistersPerMultiprocessor, p.regsPerMultiprocessor},
        {cudaDevAttrMaxSharedMemoryPerBlock, p.sharedMemPerBlock},
        {cudaDevAttrMaxSharedMemoryPerBlockOptin, p.sharedMemPerBlockOptin},
        {cudaDevAttrMaxSharedMemoryPerMultiprocessor, p.sharedMemPerMultiprocessor},
        {cudaDevAttrReservedSharedMemoryPerBlock, p.reservedSharedMemPerBlock},
        {cudaDevAttrTotalConstantMemory, p.totalConstMem},
        {cudaDevAttrMemoryPoolsSupported, 1},
        {cudaDevAttrManagedMemory, 1},
        {cudaDevAttrUnifiedAddressing, 1},
        {cudaDevAttrKernelExecTimeout, setting("CUDASIM_WATCHDOG", 0) != 0},
        {cudaDevAttrClockRate, setting("CUDASIM_CLOCK_KHZ", 1400000)},
        {cudaDevAttrCooperativeLaunch, 0},
        {cudaDevAttrSingleToDoublePrecisionPerfRatio, setting("CUDASIM_FP64_RATIO", 2)}};
    if (!known.contains(attribute)) die("unsupported device attribute " + std::to_string(attribute));
    *value = static_cast<int>(known.at(attribute));
    return cudaSuccess;
}

cudaError_t cudaMemGetInfo(std::size_t* available, std::size_t* total) {
    const Call call;
    *total = capacity();
    call->use_context();
    *available = capacity() - heap().used(current_device) - call->local_bytes[current_device];
    return cudaSuccess;
}

}  // extern "C"
