#include "solve/trace.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "solve/collisions.hpp"

namespace pathwarp {
namespace {

const char* explain_failure(PathEnd reason) {
    switch (reason) {
        case PathEnd::arrived: return "ended at a root that another path has, even when tracked more strictly";
        case PathEnd::diverged:
        case PathEnd::fading: return "grew, but could not be followed far enough to rule out a very large root";
        case PathEnd::unsettled: return "did not settle in the endgame, even with 1024 bits";
        case PathEnd::exhausted: return "took too many steps, even with 1024 bits";
        default: return "stalled, even with 1024 bits";
    }
}

void report_failures(const std::vector<Endpoint>& ends, Run& run) {
    std::map<std::string, int> failures;
    for (const Endpoint& end : ends) {
        if (end.fate == Fate::failed) ++failures[explain_failure(end.reason)];
    }
    for (const auto& [reason, paths] : failures) {
        run.doubt(fmt::format("{} {} {}", paths, paths == 1 ? "path" : "paths", reason));
    }
}

}  // namespace

std::vector<Endpoint> trace(const Route& route, const Demands& demands, Run& run) {
    if (route.path_count == 0) return {};
    return trace(PathSolver(route, demands, run), run);
}

std::vector<Endpoint> trace(const PathSolver& solver, Run& run) {
    const Route& route = solver.route();
    const std::unique_ptr<Engine> engine = run.make_engine(route.homotopy, solver.program(), route.path_count);
    std::vector<Endpoint> ends;
    FingerprintStore fingerprints;
    for (std::uint64_t done = 0; done < route.path_count;) {
        std::vector<std::uint64_t> paths(
            std::min<std::uint64_t>(engine->preferred_chunk_size(), route.path_count - done));
        std::iota(paths.begin(), paths.end(), done);
        std::optional<SettledPaths> settled = solver.settle(paths, *engine);
        if (!settled) break;
        std::move(settled->ends.begin(), settled->ends.end(), std::back_inserter(ends));
        fingerprints.add(std::move(settled->fingerprints));
        run.statistics += settled->statistics;
        done += paths.size();
        if (run.options.progress) run.options.progress({done, route.path_count});
    }

    Parting parting = part_collisions(fingerprints, solver, run);
    run.report.paths += parting.counts;
    run.statistics += parting.statistics;
    std::erase_if(ends, [&](const Endpoint& end) { return parting.ends.contains(end.path); });
    for (auto& [path, end] : parting.ends) {
        if (solver.demands().wants(end)) ends.push_back(std::move(end));
    }
    std::sort(ends.begin(), ends.end(), [](const Endpoint& a, const Endpoint& b) { return a.path < b.path; });
    report_failures(ends, run);
    if (run.is_cancelled()) run.note_cancellation();
    return ends;
}

}  // namespace pathwarp
