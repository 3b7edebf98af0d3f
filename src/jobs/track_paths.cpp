#include "jobs/track_paths.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "jobs/dispatch.hpp"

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
        if (end.kind == EndKind::failed) ++failures[explain_failure(end.reason)];
    }
    for (const auto& [reason, paths] : failures) {
        run.doubt(fmt::format("{} {} {}", paths, paths == 1 ? "path" : "paths", reason));
    }
}

std::vector<Endpoint> lead(const PathSolver& solver, std::uint64_t signature, Run& run) {
    ChunkQueue queue(solver.continuation().path_count, signature, run);
    track_all(solver, queue, signature, run);
    Parting parting = part_collisions(queue.fingerprints(), solver, run).value_or(Parting{{}, queue.tally()});
    run.report.paths += parting.tally.counts;
    run.statistics += {.regular_ends = parting.tally.regular, .rescued_regular_ends = parting.tally.rescued_regular};

    std::vector<Endpoint> ends = std::move(queue.ends());
    std::erase_if(ends, [&](const Endpoint& end) { return parting.ends.contains(end.path); });
    for (auto& [path, end] : parting.ends) {
        if (solver.path_options().wants(end)) ends.push_back(std::move(end));
    }
    const auto is_earlier = [](const Endpoint& a, const Endpoint& b) { return a.path < b.path; };
    if (!std::is_sorted(ends.begin(), ends.end(), is_earlier)) std::sort(ends.begin(), ends.end(), is_earlier);
    report_failures(ends, run);
    return ends;
}

}  // namespace

std::vector<Endpoint> track_paths(const Continuation& continuation, const PathOptions& path_options, Run& run) {
    if (continuation.path_count == 0) return {};
    return track_paths(PathSolver(continuation, path_options, run), run);
}

std::vector<Endpoint> track_paths(const PathSolver& solver, Run& run) {
    const std::uint64_t signature = run.random.signature() ^ solver.continuation().path_count;
    Ranks* ranks = run.platform.ranks;
    if (!run.is_leader()) {
        serve(solver, signature, run);
        const std::string result = ranks->await(Subject::announcement);
        ByteReader in(result);
        read_report(in, run.report);
        return read_ends(in);
    }
    // Once cancelled, rank 0 says nothing more, and the others wait until it has finished.
    std::vector<Endpoint> ends = run.is_cancelled() ? std::vector<Endpoint>() : lead(solver, signature, run);
    if (run.is_cancelled()) {
        run.note_cancellation();
    } else if (ranks != nullptr) {
        ByteWriter result;
        write(result, run.report);
        write(result, ends);
        ranks->share(std::move(result.bytes));
    }
    return ends;
}

}  // namespace pathwarp
