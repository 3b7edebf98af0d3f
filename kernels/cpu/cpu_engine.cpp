#include "kernels/cpu/cpu_engine.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <chrono>
#include <mutex>
#include <optional>

#include "kernels/cpu/machine_code.hpp"
#include "kernels/cpu/workspace.hpp"
#include "kernels/engine_tuning.hpp"
#include "kernels/solo_machine.hpp"
#include "slp/cycle.hpp"

namespace pathwarp {
namespace {

LaneCode lane_code(const Program& program, const std::optional<MachineCode>& compiled) {
    return {program.code.data(), static_cast<int>(program.code.size()), compiled ? compiled->function() : nullptr};
}

void share_among_threads(LaneJob job, PathChunk& chunk, TrackLanes* track, unsigned lanes) {
    chunk.reports.resize(chunk.count());
    alignas(64) unsigned next = 0;
    job.queue = {chunk.count(),
                 &next,
                 cells_of(chunk.points),
                 chunk.instances.data(),
                 cells_of(chunk.parameters),
                 chunk.reports.data(),
                 chunk.chosen.empty() ? nullptr : chunk.chosen.data()};
    const int cells = cells_of_path(job.layout);
    const std::size_t paths = chunk.count() - std::ranges::count(chunk.chosen, 0);
    const unsigned packed = job.settings.in_floats ? 2 * lanes : lanes;
    const unsigned workers =
        std::min<std::size_t>(tbb::this_task_arena::max_concurrency(), (paths + packed - 1) / packed);
    tbb::parallel_for(0U, workers, [&](unsigned /*worker*/) {
        Workspace workspace(std::size_t{2} * lanes * cells);
        track(job, workspace.data());
    });
}

/// The machine code of a cycle's two programs.
struct CycleCode {
    void translate(const CyclePrograms& programs, InstructionSet set, bool in_floats) {
        if (set == InstructionSet::portable) return;
        std::call_once(once, [&] {
            first.emplace(programs.first, traits(set).register_lanes, traits(set).lanes, in_floats);
            second.emplace(programs.second, traits(set).register_lanes, traits(set).lanes, in_floats);
        });
    }

    std::once_flag once;
    std::optional<MachineCode> first;
    std::optional<MachineCode> second;
};

class CpuEngine : public Engine {
public:
    CpuEngine(const Program& program, InstructionSet set, const std::atomic<bool>* cancel)
        : programs_(split_for_cycle(program)), set_(set), cancel_(cancel), constants_(program.rounded_constants()) {
        double_code_.translate(programs_, set, false);
    }

    double track(PathChunk& chunk, const TrackSettings& settings) override {
        CycleCode& code = settings.in_floats ? float_code_ : double_code_;
        code.translate(programs_, set_, settings.in_floats);
        const LaneJob job{programs_.first.layout,
                          lane_code(programs_.first, code.first),
                          lane_code(programs_.second, code.second),
                          programs_.first.sparse_table(),
                          constants_.data(),
                          settings,
                          {},
                          cancel_};
        TrackLanes* const lanes =
            settings.in_floats ? PATHWARP_FOR_ISA(set_, floats::track_lanes) : PATHWARP_FOR_ISA(set_, track_lanes);
        const auto start = std::chrono::steady_clock::now();
        share_among_threads(job, chunk, lanes, traits(set_).lanes);
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    }

    unsigned preferred_chunk_size() const override {
        return CpuTuning::kPathsPerThread * tbb::this_task_arena::max_concurrency();
    }

    std::string fallback() const override {
        const auto& [once, first, second] = double_code_;
        if (!first || !second || (first->function() != nullptr && second->function() != nullptr)) return {};
        return "the CPU interprets the program, which is slower, since there is no executable memory for it";
    }

private:
    CyclePrograms programs_;
    InstructionSet set_;
    const std::atomic<bool>* cancel_;
    std::vector<double> constants_;
    CycleCode double_code_;
    CycleCode float_code_;
};

}  // namespace

std::unique_ptr<Engine> make_cpu_engine(const Program& program, InstructionSet set, const std::atomic<bool>* cancel) {
    return std::make_unique<CpuEngine>(program, set, cancel);
}

}  // namespace pathwarp
