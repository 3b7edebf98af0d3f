#include "kernels/cpu/cpu_engine.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <chrono>
#include <optional>

#include "kernels/cpu/machine_code.hpp"
#include "kernels/cpu/workspace.hpp"
#include "kernels/engine_tuning.hpp"
#include "kernels/point_key.hpp"
#include "kernels/solo_machine.hpp"
#include "slp/cycle.hpp"

namespace pathwarp {
namespace {

std::vector<unsigned> sorted_arrivals(const PathChunk& chunk, int size) {
    std::vector<std::pair<double, unsigned>> keyed;
    for (unsigned path = 0; path < chunk.count(); ++path) {
        if (chunk.reports[path].end != PathEnd::arrived) continue;
        const Complex<double>* point = cells_of(chunk.points) + static_cast<std::size_t>(path) * size;
        keyed.emplace_back(point_key(point, size, chunk.targets[path], 0), path);
    }
    std::sort(keyed.begin(), keyed.end());
    std::vector<unsigned> paths(keyed.size());
    std::transform(keyed.begin(), keyed.end(), paths.begin(), [](const auto& entry) { return entry.second; });
    return paths;
}

LaneCode lane_code(const Program& program, const std::optional<MachineCode>& compiled) {
    return {program.code.data(), static_cast<int>(program.code.size()), compiled ? compiled->function() : nullptr};
}

void share_among_threads(LaneJob job, PathChunk& chunk, TrackLanes* track, unsigned lanes) {
    chunk.reports.assign(chunk.count(), {});
    alignas(64) unsigned next = 0;
    job.queue = {chunk.count(),       &next, cells_of(chunk.points), chunk.instances.data(), cells_of(chunk.parameters),
                 chunk.reports.data()};
    const int cells = job.layout.cell_count + kTrackerCellsPerUnknown * job.layout.size;
    const unsigned workers =
        std::min<unsigned>(tbb::this_task_arena::max_concurrency(), (chunk.count() + lanes - 1) / lanes);
    tbb::parallel_for(0U, workers, [&](unsigned /*worker*/) {
        Workspace workspace(std::size_t{2} * lanes * cells);
        track(job, workspace.data());
    });
}

class CpuEngine : public Engine {
public:
    CpuEngine(const Program& program, InstructionSet set, const std::atomic<bool>* cancel)
        : programs_(split_for_cycle(program)), set_(set), cancel_(cancel), constants_(program.rounded_constants()) {
        if (set == InstructionSet::portable) return;
        first_code_.emplace(programs_.first, traits(set).register_lanes, traits(set).lanes);
        second_code_.emplace(programs_.second, traits(set).register_lanes, traits(set).lanes);
    }

    double track(PathChunk& chunk, const TrackSettings& settings) override {
        const LaneJob job{programs_.first.layout,
                          lane_code(programs_.first, first_code_),
                          lane_code(programs_.second, second_code_),
                          programs_.first.sparse_table(),
                          constants_.data(),
                          settings,
                          {},
                          cancel_};
        const auto start = std::chrono::steady_clock::now();
        share_among_threads(job, chunk, PATHWARP_FOR_ISA(set_, track_lanes), traits(set_).lanes);
        const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
        chunk.arrived = sorted_arrivals(chunk, job.layout.size);
        return elapsed.count();
    }

    unsigned preferred_chunk_size() const override {
        return CpuTuning::kPathsPerThread * tbb::this_task_arena::max_concurrency();
    }

    std::string fallback() const override {
        if (!first_code_ || (first_code_->function() != nullptr && second_code_->function() != nullptr)) return {};
        return "the CPU interprets the program, which is slower, since there is no executable memory for it";
    }

private:
    CyclePrograms programs_;
    InstructionSet set_;
    const std::atomic<bool>* cancel_;
    std::vector<double> constants_;
    std::optional<MachineCode> first_code_;
    std::optional<MachineCode> second_code_;
};

}  // namespace

std::unique_ptr<Engine> make_cpu_engine(const Program& program, InstructionSet set, const std::atomic<bool>* cancel) {
    return std::make_unique<CpuEngine>(program, set, cancel);
}

}  // namespace pathwarp
