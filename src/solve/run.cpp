#include "solve/run.hpp"

#include <fmt/format.h>
#include <tbb/info.h>

#include <algorithm>
#include <set>
#include <thread>

#include "kernels/cpu/cpu_engine.hpp"
#include "pathwarp/errors.hpp"

namespace pathwarp {
namespace {

/// Starting CUDA takes some tenths of a second, in which one core gets through about this much.
constexpr double kFlopsThatRepayADevice = 3e9;

bool needs_device(const Options& options) { return options.backend == Backend::cuda || !options.devices.empty(); }

int thread_count(const Options& options, const Ranks* ranks) {
    if (options.threads < 0) throw InputError("the number of threads cannot be negative");
    const int cores = tbb::info::default_concurrency();
    const int share = ranks == nullptr
                          ? cores
                          : std::max(1, static_cast<int>(std::thread::hardware_concurrency()) / ranks->local_count());
    return std::min(options.threads == 0 ? share : options.threads, cores);
}

}  // namespace

Statistics& operator+=(Statistics& total, const Statistics& part) {
    total.regular_ends += part.regular_ends;
    total.rescued_regular_ends += part.rescued_regular_ends;
    total.cycles += part.cycles;
    total.flops += part.flops;
    total.starting_seconds += part.starting_seconds;
    total.tracking_seconds += part.tracking_seconds;
    total.proving_seconds += part.proving_seconds;
    total.rescuing_seconds += part.rescuing_seconds;
    return total;
}

PathCounts& operator+=(PathCounts& total, const PathCounts& part) {
    total.tracked += part.tracked;
    total.rescued += part.rescued;
    total.diverged += part.diverged;
    total.non_isolated += part.non_isolated;
    total.failed += part.failed;
    return total;
}

double cycle_flops(const Program& program) {
    const Layout& layout = program.layout;
    double matrix = 0;
    double side = 0;
    for (int column = 0; column < layout.size; ++column) {
        const double below = std::min(layout.lower, layout.size - 1 - column);
        const double right = std::min(layout.upper, layout.size - 1 - column);
        matrix += 6 + 6 * right + 8 * below * right;
        side += 6 + 8 * (below + right);
    }
    return 2 * (program.flops() + matrix) + 3 * side;
}

Run::Run(Options chosen, Platform tuned)
    : options(std::move(chosen)), platform(tuned), random(options.seed), arena_(thread_count(options, tuned.ranks)) {
    report.seed = options.seed;
    if (options.backend < Backend::automatic || options.backend > Backend::cuda)
        throw InputError("there is no such back end");
    if (options.method < Method::automatic || options.method > Method::chain)
        throw InputError("there is no such method");
    if (!(options.gap > 0 && options.gap < 1)) throw InputError("the gap must be between 0 and 1");
    if (options.start_system < StartSystem::automatic || options.start_system > StartSystem::regeneration) {
        throw InputError("there is no such start system");
    }
    if (!is_supported(platform.instruction_set)) {
        throw InputError(fmt::format("this processor cannot run the {} code", traits(platform.instruction_set).name));
    }
    if (!needs_device(options)) return;
    if (options.backend == Backend::cpu) throw InputError("devices are named, but the back end is the CPU");
    if (std::set(options.devices.begin(), options.devices.end()).size() < options.devices.size())
        throw InputError("a device is named twice");
    if (devices().usable.empty()) throw DeviceError("the CUDA back end is not available: " + devices().why_none);
    chosen_devices();
    report.backend = Backend::cuda;
}

const DeviceList& Run::devices() {
    if (!devices_) devices_ = find_devices();
    return *devices_;
}

/// Each rank takes one device, in turn with the others on its machine.
std::vector<Device> Run::chosen_devices() {
    std::vector<Device> chosen = options.devices.empty() ? devices().usable : std::vector<Device>();
    for (const int index : options.devices) chosen.push_back(devices().with_index(index));
    if (platform.ranks != nullptr) return {chosen[platform.ranks->local_rank() % chosen.size()]};
    if (options.devices.empty()) chosen.resize(1);
    return chosen;
}

std::vector<std::unique_ptr<Engine>> Run::make_engines(const Homotopy& homotopy, const Program& program,
                                                       std::uint64_t paths) {
    const double flops = static_cast<double>(paths) * kTypicalCycles * cycle_flops(program);
    const bool is_large = flops > kFlopsThatRepayADevice * arena_.max_concurrency();
    std::vector<std::unique_ptr<Engine>> engines;
    if (needs_device(options) || (options.backend == Backend::automatic && is_large && !devices().usable.empty())) {
        try {
            for (const Device& device : chosen_devices())
                engines.push_back(make_cuda_engine({homotopy, program, device, platform.kernel, flops}));
            report.backend = Backend::cuda;
        } catch (const DeviceError&) {
            if (needs_device(options)) throw;
        }
    }
    if (engines.empty()) engines.push_back(make_cpu_engine(program, platform.instruction_set, options.cancel));
    return engines;
}

void Run::begin_job(const std::function<void(ByteWriter&)>& describe) {
    if (options.checkpoint.empty() || checkpoint || !is_leader()) return;
    ByteWriter job;
    describe(job.put(options.seed, options.start_system));
    checkpoint.emplace(options.checkpoint, job.bytes);
}

double Run::agree_on(double value) {
    const std::uint64_t step = next_step();
    std::string record = ByteWriter().put(value).bytes;
    if (checkpoint && !is_cancelled()) {
        const std::optional<std::string> saved = checkpoint->replay(step);
        if (!saved) checkpoint->append(step, record);
        record = saved.value_or(record);
    }
    if (platform.ranks != nullptr && !is_cancelled()) record = platform.ranks->share(record);
    return ByteReader(record).next<double>();
}

void Run::note_cancellation() {
    report.cancelled = true;
    doubt("the job was interrupted");
}

void Run::doubt(const std::string& reason) {
    if (std::find(report.doubts.begin(), report.doubts.end(), reason) == report.doubts.end())
        report.doubts.push_back(reason);
}

}  // namespace pathwarp
