// What all stages of one job share: options, threads, random numbers, the choice of back end, and the accounts.
#pragma once

#include <tbb/task_arena.h>

#include <chrono>
#include <optional>

#include "jobs/bytes.hpp"
#include "jobs/checkpoint.hpp"
#include "jobs/ranks.hpp"
#include "kernels/cpu/instruction_set.hpp"
#include "kernels/cuda/devices.hpp"
#include "pathwarp/options.hpp"
#include "runtime/random.hpp"

namespace pathwarp {

/// Choices that only the command, the tests and the benchmark make.
struct Platform {
    InstructionSet instruction_set = best_instruction_set();
    KernelChoice kernel = KernelChoice::automatic;
    /// Null for a process that works alone.
    Ranks* ranks = nullptr;
};

struct Statistics {
    std::uint64_t regular_ends = 0;
    std::uint64_t rescued_regular_ends = 0;
    std::uint64_t cycles = 0;
    double flops = 0;             ///< of evaluations and linear solves in the tracking loop
    double starting_seconds = 0;  ///< finding mixed cells
    double tracking_seconds = 0;
    double proving_seconds = 0;
    double rescuing_seconds = 0;
};

Statistics& operator+=(Statistics& total, const Statistics& part);
PathCounts& operator+=(PathCounts& total, const PathCounts& part);

/// Adds the time until its destruction to a total.
class Stopwatch {
public:
    explicit Stopwatch(double& total) : total_(total) {}
    Stopwatch(const Stopwatch&) = delete;
    Stopwatch& operator=(const Stopwatch&) = delete;
    ~Stopwatch() { total_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count(); }

private:
    double& total_;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Of a path, for estimates.
constexpr double kTypicalCycles = 60;

/// Floating-point operations of the evaluations and linear solves of one tracker cycle.
double cycle_flops(const Program& program);

class Run {
public:
    /// Throws if the options are invalid, or ask for a device that is not there.
    explicit Run(Options chosen, Platform tuned = {});

    /// Runs `work` with the job's threads.
    template <class Work>
    auto execute(const Work& work) {
        return arena_.execute(work);
    }

    /// One for each device, or else one for the CPU.
    std::vector<std::unique_ptr<Engine>> make_engines(const Homotopy& homotopy, const Program& program,
                                                      std::uint64_t paths);

    /// Opens the checkpoint, if one is asked for and not open yet. `describe` writes what tells the job from others.
    void begin_job(const std::function<void(ByteWriter&)>& describe);
    /// Numbers the steps of the job that leave records.
    std::uint64_t next_step() { return ++steps_; }
    /// A decision that may come out differently on another processor: the one that was saved, or else rank 0's.
    double agree_on(double value);
    bool is_leader() const { return platform.ranks == nullptr || platform.ranks->rank() == 0; }

    bool is_cancelled() const { return is_set(options.cancel); }
    void note_cancellation();
    void doubt(const std::string& reason);

    const Options options;
    const Platform platform;
    Random random;
    Report report;
    Statistics statistics;
    std::optional<Checkpoint> checkpoint;

private:
    const DeviceList& devices();
    std::vector<Device> chosen_devices();

    tbb::task_arena arena_;
    std::optional<DeviceList> devices_;
    std::uint64_t steps_ = 0;
};

}  // namespace pathwarp
