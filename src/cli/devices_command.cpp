#include <fmt/format.h>

#include <charconv>

#include "api/device_check.hpp"
#include "cli/terminal.hpp"
#include "io/names.hpp"

namespace pathwarp {
namespace {

/// Text comes line by line, so that it shows where a device hangs. Tells whether all checks have passed.
bool run_checks(const DeviceList& devices, Json& document, const OutputArguments& output) {
    const auto say = [&](const std::string& text) {
        if (!output.json) print(text);
    };
    const CudaVersions versions = cuda_versions();
    document["versions"] = {
        {"pathwarp", PATHWARP_VERSION}, {"cuda_driver", versions.driver}, {"cuda_runtime", versions.runtime}};
    document["checks"] = Json::array();
    say(fmt::format("\npathwarp {}, CUDA driver {}, CUDA runtime {}\n", PATHWARP_VERSION, versions.driver,
                    versions.runtime));
    if (devices.usable.empty()) {
        say("There is no device to check.\n");
        return !devices.has_unusable;
    }
    constexpr const char* kRow = "{:<8}{:<17}{:<13}{:>10}{:>10}  {}\n";
    say(fmt::format(kRow, "device", "check", "kernel", "device_ms", "cpu_ms", "result"));
    bool have_passed = true;
    for (const Device& device : devices.usable) {
        check_device(device, [&](const DeviceCheck& check) {
            have_passed = have_passed && check.fault.empty();
            document["checks"].push_back({{"device", device.index},
                                          {"check", check.name},
                                          {"kernel", name_of(check.kernel)},
                                          {"passed", check.fault.empty()},
                                          {"fault", check.fault},
                                          {"device_seconds", check.device_seconds},
                                          {"cpu_seconds", check.cpu_seconds}});
            say(fmt::format(kRow, device.index, check.name, name_of(check.kernel),
                            std::lround(1e3 * check.device_seconds), std::lround(1e3 * check.cpu_seconds),
                            check.fault.empty() ? "ok" : "FAILED: " + check.fault));
        });
    }
    return have_passed;
}

}  // namespace

std::vector<int> parse_devices(const std::string& list) {
    std::vector<int> indices;
    if (list == "all") {
        const DeviceList devices = find_devices();
        if (devices.usable.empty()) throw DeviceError("the CUDA back end is not available: " + devices.why_none);
        for (const Device& device : devices.usable) indices.push_back(device.index);
        return indices;
    }
    const char* end = list.data() + list.size();
    for (const char* next = list.data();; ++next) {
        const std::from_chars_result read = std::from_chars(next, end, indices.emplace_back());
        next = read.ptr;
        if (read.ec != std::errc() || (next != end && *next != ','))
            throw InputError("--devices needs a list such as 0,1 or all");
        if (next == end) return indices;
    }
}

int run_devices(bool checks, const OutputArguments& output) {
    const InstructionSetTraits cpu = traits(best_instruction_set());
    const int threads = thread_share({}, {}).granted;
    const DeviceList devices = find_devices();

    Json document = new_document();
    document["cpu"] = {{"threads", threads}, {"instruction_set", cpu.name}, {"lanes", cpu.lanes}};
    document["cuda"] = Json::array();
    std::string text = fmt::format("cpu     {}, {}, {} lanes each\n", counted(threads, "thread"), cpu.name, cpu.lanes);
    for (const Device& device : devices.usable) {
        document["cuda"].push_back({{"index", device.index},
                                    {"name", device.name},
                                    {"architecture", device.architecture},
                                    {"multiprocessors", device.multiprocessors},
                                    {"memory_bytes", device.memory_bytes},
                                    {"clock_hertz", device.ticks_per_second},
                                    {"floats_per_double", device.floats_per_double}});
        text += fmt::format("cuda {}  {}, sm_{}, {}, {} MiB, {:.0f} MHz, FP64 at 1/{}\n", device.index, device.name,
                            device.architecture, counted(device.multiprocessors, "multiprocessor"),
                            device.memory_bytes >> 20U, device.ticks_per_second / 1e6, device.floats_per_double);
    }
    if (devices.usable.empty()) {
        document["cuda_unavailable"] = devices.why_none;
        text += fmt::format("cuda    none: {}\n", devices.why_none);
    }
    if (!output.json) print(text);
    const bool have_passed = !checks || run_checks(devices, document, output);
    if (output.json) print(document);
    return have_passed ? kComplete : kFailure;
}

}  // namespace pathwarp
