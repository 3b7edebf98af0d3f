#include <fmt/format.h>

#include <charconv>

#include "cli/terminal.hpp"

namespace pathwarp {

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

int run_devices(const OutputArguments& output) {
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
                                    {"memory_bytes", device.memory_bytes}});
        text += fmt::format("cuda {}  {}, sm_{}, {}, {} MiB\n", device.index, device.name, device.architecture,
                            counted(device.multiprocessors, "multiprocessor"), device.memory_bytes >> 20U);
    }
    if (devices.usable.empty()) {
        document["cuda_unavailable"] = devices.why_none;
        text += fmt::format("cuda    none: {}\n", devices.why_none);
    }
    output.json ? print(document) : print(text);
    return kComplete;
}

}  // namespace pathwarp
