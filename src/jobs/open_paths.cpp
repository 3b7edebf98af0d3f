#include "jobs/open_paths.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "algebra/checksum.hpp"

namespace pathwarp {
namespace {

/// The paths have one origin, and ascend. The stage's name tells them from every other choice of paths.
Outcome<std::vector<Endpoint>> follow_together(const std::vector<const Endpoint*>& open,
                                               const PathOptions& path_options) {
    const OpenPaths& origin = *open.front()->origin;
    std::vector<std::uint64_t> places;
    ByteWriter choice;
    choice.put(path_options.effort, path_options.seeks_singular_ends, path_options.is_counted,
               path_options.caution.singular_bits());
    if (path_options.caution.is_lenient) choice.put(true);
    for (const Endpoint* end : open) {
        places.push_back(std::ranges::lower_bound(origin.numbers, end->path) - origin.numbers.begin());
        choice.put(end->path);
    }
    const JobContext stage = origin.stage.stage(fmt::format("rescue {:016x}", checksum(choice.bytes)));
    const StoredPaths chosen(origin.continuation, places);
    Outcome<std::vector<Endpoint>> outcome =
        track_paths(PathSolver(chosen, path_options, stage.platform().instruction_set, stage, origin.compiled), stage);
    for (Endpoint& end : outcome.value) {
        const Endpoint& before = *open[end.path];
        end.path = before.path;
        end.target = before.target;
        if (end.origin) end.origin = before.origin;
    }
    PathCounts& counts = outcome.summary.paths;
    const std::uint64_t rescued_before = std::ranges::count_if(open, &Endpoint::rescued);
    counts.rescued -= std::min(counts.rescued, rescued_before);
    counts.tracked = 0;
    return outcome;
}

}  // namespace

void remember_open_paths(std::vector<Endpoint>& ends, const PathSolver& solver, const JobContext& stage) {
    std::vector<std::uint64_t> numbers;
    for (const Endpoint& end : ends) {
        if (end.kind == EndKind::open) numbers.push_back(end.path);
    }
    if (numbers.empty()) return;
    const auto origin =
        std::make_shared<OpenPaths>(OpenPaths{{solver.continuation(), numbers}, solver.compiled(), numbers, stage});
    for (Endpoint& end : ends) {
        if (end.kind == EndKind::open) end.origin = origin;
    }
}

bool is_at_start(const Endpoint& end) {
    if (end.kind != EndKind::open) return false;
    const OpenPaths& origin = *end.origin;
    Point start(end.point.size());
    origin.continuation.start(std::ranges::lower_bound(origin.numbers, end.path) - origin.numbers.begin(), start);
    return start == end.point;
}

Outcome<std::vector<Endpoint>> follow_further(std::span<const Endpoint> open, PathOptions path_options) {
    path_options.tries_floats = false;
    std::map<std::string, std::vector<const Endpoint*>> by_stage;
    for (const Endpoint& end : open) by_stage[end.origin->stage.stage_name()].push_back(&end);
    Outcome<std::vector<Endpoint>> all;
    for (auto& [name, ends] : by_stage) {
        std::ranges::sort(ends, {}, &Endpoint::path);
        for (Endpoint& end : all.summary.merge(follow_together(ends, path_options)))
            all.value.push_back(std::move(end));
    }
    return all;
}

}  // namespace pathwarp
