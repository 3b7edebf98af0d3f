#include "jobs/dispatch.hpp"

#include <fmt/format.h>

#include <future>
#include <numeric>

namespace pathwarp {
namespace {

std::optional<FinishedChunk> track_range(const PathSolver& solver, Engine& engine, PathRange range) {
    std::vector<std::uint64_t> paths(range.count);
    std::iota(paths.begin(), paths.end(), range.first);
    std::optional<SettledPaths> settled = solver.settle(paths, engine);
    if (!settled) return std::nullopt;
    return FinishedChunk{range, std::move(*settled)};
}

void work(const PathSolver& solver, Engine& engine, ChunkQueue& queue, int takers) try {
    for (PathRange range; (range = queue.take(engine.preferred_chunk_size(), takers)).count > 0;) {
        if (std::optional<FinishedChunk> chunk = track_range(solver, engine, range)) queue.accept(std::move(*chunk));
    }
} catch (...) {
    queue.close();
    throw;
}

/// A request has the stage's signature, the number of paths wanted, and the last chunk if there was one.
void coordinate(Ranks& ranks, ChunkQueue& queue, int takers, const Context& context) try {
    for (int serving = ranks.count() - 1; serving > 0 && !context.is_cancelled();) {
        const std::optional<Message> message = ranks.poll();
        if (!message) {
            Ranks::pause();
            continue;
        }
        if (message->subject == Subject::failure)
            throw Error(fmt::format("on rank {}, {}", message->sender, message->bytes));
        ByteReader in(message->bytes);
        if (in.next<std::uint64_t>() != queue.signature())
            throw Error(fmt::format("rank {} is working on another job", message->sender));
        const PathRange range = queue.take(in.next<std::uint64_t>(), takers);
        ranks.send(message->sender, Subject::assignment, ByteWriter().put(range.first, range.count).bytes);
        if (!in.is_empty()) queue.accept(read_chunk(in));
        serving -= range.count == 0 ? 1 : 0;
    }
} catch (...) {
    queue.close();
    throw;
}

}  // namespace

bool track_all(const PathSolver& solver, EnginePool& pool, ChunkQueue& queue, const JobContext& context) {
    const Engines engines =
        queue.has_paths_left() ? pool.for_stage(solver.continuation().path_count, context) : Engines();
    Ranks* ranks = context.platform().ranks;
    const int takers = static_cast<int>(engines.all.size()) + (ranks == nullptr ? 0 : ranks->count() - 1);
    if (ranks == nullptr && takers == 1) {
        work(solver, *engines.all.front(), queue, takers);
        return engines.are_on_devices;
    }

    // A thread that waits for its device must not hold one of the job's own threads.
    std::vector<std::future<void>> workers;
    workers.reserve(engines.all.size());
    for (Engine* engine : engines.all) {
        workers.push_back(std::async(std::launch::async, [&, engine] {
            ThreadPool(context.threads().size()).execute([&] { work(solver, *engine, queue, takers); });
        }));
    }
    if (ranks != nullptr) coordinate(*ranks, queue, takers, context);
    for (std::future<void>& worker : workers) worker.get();
    return engines.are_on_devices;
}

void serve(const PathSolver& solver, EnginePool& pool, const JobContext& context) {
    const Continuation& continuation = solver.continuation();
    Ranks& ranks = *context.platform().ranks;
    Engine& engine = *pool.for_stage(continuation.path_count, context).all.front();
    const std::uint64_t signature = stage_signature(continuation.path_count, context);
    for (std::optional<FinishedChunk> chunk;;) {
        ByteWriter request;
        request.put(signature, static_cast<std::uint64_t>(engine.preferred_chunk_size()));
        if (chunk) write(request, *chunk);
        ranks.send(0, Subject::request, std::move(request.bytes));
        PathRange range;
        ByteReader(ranks.await(Subject::assignment)).get(range.first, range.count);
        if (range.count == 0) return;
        chunk = track_range(solver, engine, range);
    }
}

}  // namespace pathwarp
