#include "jobs/track_paths.hpp"

#include <algorithm>
#include <map>

#include "jobs/dispatch.hpp"
#include "jobs/open_paths.hpp"
#include "jobs/shifts.hpp"

namespace pathwarp {
namespace {

Engines engines_for(const PathSolver& solver, EnginePool& pool, const JobContext& context) {
    const double float_yield = context.platform().tries_floats ? solver.float_yield() : 0;
    return pool.for_stage(solver.continuation().path_count, context, float_yield);
}

/// Runs on rank 0, or without ranks.
Outcome<std::vector<Endpoint>> lead(const PathSolver& solver, EnginePool& pool, const JobContext& context) {
    ChunkQueue queue(solver.continuation().path_count, context);
    const Engines engines = queue.has_paths_left() ? engines_for(solver, pool, context) : Engines();
    const bool has_used_device = track_all(solver, engines, queue, context);
    // Diverging paths come close by nature, so most of them are probed.
    const Probe probe = [&](std::span<const std::uint64_t> paths) {
        const bool is_on_device = has_used_device && EnginePool::is_enough_for_device(paths.size(), context);
        return Shift(is_on_device ? *engines.all.front() : solver.host_engine(), *solver.compiled(), context)
            .run([&](Engine& engine) { return solver.probe(paths, engine, TrackingPass::tight_in_engine); });
    };
    std::optional<RetrackedPaths> retracked = resolve_collisions(queue.fingerprints(), solver, probe);

    std::vector<Endpoint> ends = std::move(queue.ends());
    if (retracked) {
        std::erase_if(ends, [&](const Endpoint& end) { return retracked->ends.contains(end.path); });
        for (auto& [path, end] : retracked->ends) {
            if (solver.path_options().wants(end)) ends.push_back(std::move(end));
        }
    } else {
        drop_repeated_roots(ends);
    }
    const auto is_earlier = [](const Endpoint& a, const Endpoint& b) { return a.path < b.path; };
    if (!std::is_sorted(ends.begin(), ends.end(), is_earlier)) std::sort(ends.begin(), ends.end(), is_earlier);

    const Tally& tally = retracked ? retracked->tally : queue.tally();
    Summary summary{.paths = tally.counts,
                    .rescued_diverged = tally.rescued_diverged,
                    .resumed_paths = queue.resumed_paths(),
                    .has_used_device = has_used_device,
                    .doubts = doubts_about(ends),
                    .statistics = queue.statistics()};
    summary.statistics += {.regular_ends = tally.regular, .rescued_regular_ends = tally.rescued_regular};
    return {std::move(ends), std::move(summary)};
}

/// Runs on the other ranks. They need the ends, the counts and the doubts to take the same next step as rank 0.
Outcome<std::vector<Endpoint>> follow(const PathSolver& solver, EnginePool& pool, const JobContext& context) {
    serve(solver, engines_for(solver, pool, context), context);
    const std::string announcement = context.platform().ranks->await(Subject::announcement);
    ByteReader in(announcement);
    Outcome<std::vector<Endpoint>> outcome;
    outcome.summary.paths = read_counts(in);
    in.get(outcome.summary.rescued_diverged);
    outcome.value = read_ends(in);
    outcome.summary.doubts = doubts_about(outcome.value);
    return outcome;
}

Outcome<std::vector<Endpoint>> with_origins(Outcome<std::vector<Endpoint>> outcome, const PathSolver& solver,
                                            const JobContext& context) {
    remember_open_paths(outcome.value, solver, context);
    return outcome;
}

}  // namespace

std::vector<Doubt> doubts_about(const std::vector<Endpoint>& ends) {
    std::map<PathEnd, std::uint64_t> failures;
    for (const Endpoint& end : ends) {
        if (end.kind == EndKind::failed) ++failures[end.reason];
    }
    std::vector<Doubt> doubts;
    doubts.reserve(failures.size());
    for (const auto& [reason, count] : failures) doubts.push_back({Doubt::FailedPaths{reason, count}});
    return doubts;
}

Outcome<std::vector<Endpoint>> track_paths(const Continuation& continuation, const PathOptions& path_options,
                                           const JobContext& context) {
    if (continuation.path_count == 0 || context.is_cancelled()) return {};
    return track_paths(PathSolver(continuation, path_options, context.platform().instruction_set, context), context);
}

Outcome<std::vector<Endpoint>> track_paths(const PathSolver& solver, const JobContext& context) {
    EnginePool pool(solver.compiled());
    return track_paths(solver, pool, context);
}

Outcome<std::vector<Endpoint>> track_paths(const PathSolver& solver, EnginePool& pool, const JobContext& context) {
    if (!context.platform().is_leader()) return with_origins(follow(solver, pool, context), solver, context);
    if (context.is_cancelled()) return {};
    Outcome<std::vector<Endpoint>> outcome = lead(solver, pool, context);
    // Once cancelled, rank 0 says nothing more, and the others wait until it has finished.
    if (Ranks* ranks = context.platform().ranks; ranks != nullptr && !context.is_cancelled()) {
        ByteWriter announcement;
        write(announcement, outcome.summary.paths);
        write(announcement.put(outcome.summary.rescued_diverged), outcome.value);
        ranks->share(std::move(announcement.bytes));
    }
    return with_origins(std::move(outcome), solver, context);
}

}  // namespace pathwarp
