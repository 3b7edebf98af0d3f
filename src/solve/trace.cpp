#include "solve/trace.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "solve/dispatch.hpp"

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

std::vector<Endpoint> lead(const PathSolver& solver, std::uint64_t signature, Run& run) {
    Ledger ledger(solver.route().path_count, signature, run);
    track_all(solver, ledger, signature, run);
    Parting parting = part_collisions(ledger.fingerprints(), solver, run).value_or(Parting{{}, ledger.tally()});
    run.report.paths += parting.tally.counts;
    run.statistics += {.regular_ends = parting.tally.regular, .rescued_regular_ends = parting.tally.rescued_regular};

    std::vector<Endpoint> ends = std::move(ledger.ends());
    std::erase_if(ends, [&](const Endpoint& end) { return parting.ends.contains(end.path); });
    for (auto& [path, end] : parting.ends) {
        if (solver.demands().wants(end)) ends.push_back(std::move(end));
    }
    const auto is_earlier = [](const Endpoint& a, const Endpoint& b) { return a.path < b.path; };
    if (!std::is_sorted(ends.begin(), ends.end(), is_earlier)) std::sort(ends.begin(), ends.end(), is_earlier);
    report_failures(ends, run);
    return ends;
}

}  // namespace

std::vector<Endpoint> trace(const Route& route, const Demands& demands, Run& run) {
    if (route.path_count == 0) return {};
    return trace(PathSolver(route, demands, run), run);
}

std::vector<Endpoint> trace(const PathSolver& solver, Run& run) {
    const std::uint64_t signature = run.random.signature() ^ solver.route().path_count;
    Ranks* ranks = run.tuning.ranks;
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
