#include "kernels/cuda/runtime_compiler.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <nvrtc.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <memory>
#include <vector>

#include "kernels/cuda/kernel_source.hpp"
#include "pathwarp/errors.hpp"

namespace pathwarp {
namespace {

/// NVRTC opens its second library by name alone, which fails unless the loader's cache has it, or it is loaded already.
void load_builtins_beside(void* nvrtc) {
    const auto get_version = reinterpret_cast<decltype(&nvrtcVersion)>(dlsym(nvrtc, "nvrtcVersion"));
    Dl_info where{};
    int major = 0;
    int minor = 0;
    if (get_version == nullptr || get_version(&major, &minor) != NVRTC_SUCCESS ||
        dladdr(reinterpret_cast<void*>(get_version), &where) == 0)
        return;
    const std::string name = fmt::format("libnvrtc-builtins.so.{}.{}", major, minor);
    dlopen(std::filesystem::path(where.dli_fname).replace_filename(name).c_str(), RTLD_LAZY);
}

bool load_nvrtc() {
    void* nvrtc = dlopen(PATHWARP_NVRTC_NAME, RTLD_LAZY | RTLD_GLOBAL);
    if (nvrtc == nullptr) nvrtc = dlopen(PATHWARP_NVRTC_FOLDER "/" PATHWARP_NVRTC_NAME, RTLD_LAZY | RTLD_GLOBAL);
    if (nvrtc != nullptr) load_builtins_beside(nvrtc);
    return nvrtc != nullptr;
}

/// Looks in the global scope, so that a preloaded library can stand in for a function as it could for a linked one.
void* find_function(const char* name) {
    static const bool is_loaded = load_nvrtc();
    void* function = is_loaded ? dlsym(RTLD_DEFAULT, name) : nullptr;
    if (function == nullptr) throw DeviceError("cannot load " PATHWARP_NVRTC_NAME ", the CUDA run-time compiler");
    return function;
}

#define NVRTC(function) reinterpret_cast<decltype(&(function))>(find_function(#function))

void check(nvrtcResult result) {
    if (result != NVRTC_SUCCESS) throw DeviceError(fmt::format("NVRTC failed: {}", NVRTC(nvrtcGetErrorString)(result)));
}

template <class GetSize, class Get>
std::string read_output(nvrtcProgram program, GetSize get_size, Get get) {
    std::size_t size = 0;
    check(get_size(program, &size));
    std::string output(size, '\0');
    check(get(program, output.data()));
    return output;
}

/// The newest architecture that this NVRTC knows, up to the wanted one.
int nearest_known_architecture(int wanted) {
    int count = 0;
    check(NVRTC(nvrtcGetNumSupportedArchs)(&count));
    std::vector<int> known(count);
    check(NVRTC(nvrtcGetSupportedArchs)(known.data()));
    std::erase_if(known, [&](int architecture) { return architecture > wanted; });
    return known.empty() ? wanted : *std::max_element(known.begin(), known.end());
}

}  // namespace

std::string compile_kernel(const std::string& source, int architecture) {
    std::vector<const char*> names;
    std::vector<const char*> texts;
    for (const EmbeddedHeader& header : embedded_headers()) {
        names.push_back(header.name);
        texts.push_back(header.text);
    }
    nvrtcProgram program = nullptr;
    check(NVRTC(nvrtcCreateProgram)(&program, source.c_str(), "track_paths.cu", static_cast<int>(names.size()),
                                    texts.data(), names.data()));
    const std::unique_ptr<nvrtcProgram, decltype(&nvrtcDestroyProgram)> owner(&program, NVRTC(nvrtcDestroyProgram));

    // The driver finishes PTX for a device that is newer than the compiler.
    const int known = nearest_known_architecture(architecture);
    const bool gives_ptx = known != architecture;
    const std::string target = fmt::format("--gpu-architecture={}_{}", gives_ptx ? "compute" : "sm", known);
    const std::array options{target.c_str(), "--std=c++20", "--device-as-default-execution-space"};
    if (NVRTC(nvrtcCompileProgram)(program, options.size(), options.data()) != NVRTC_SUCCESS) {
        throw DeviceError("NVRTC could not compile the kernel:\n" +
                          read_output(program, NVRTC(nvrtcGetProgramLogSize), NVRTC(nvrtcGetProgramLog)));
    }
    if (gives_ptx) return read_output(program, NVRTC(nvrtcGetPTXSize), NVRTC(nvrtcGetPTX));
    return read_output(program, NVRTC(nvrtcGetCUBINSize), NVRTC(nvrtcGetCUBIN));
}

}  // namespace pathwarp
