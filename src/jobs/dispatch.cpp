#include "jobs/dispatch.hpp"

#include <fmt/format.h>

#include <numeric>

#include "jobs/shifts.hpp"

namespace pathwarp {
namespace {

std::optional<FinishedChunk> track_range(const PathSolver& solver, TrackingPass pass, Shift& shift, PathRange range) {
    std::vector<std::uint64_t> paths(range.count);
    std::iota(paths.begin(), paths.end(), range.first);
    std::optional<SettledPaths> settled =
        shift.run([&](Engine& engine) { return solver.settle(paths, engine, pass, /*wants_all=*/false); });
    if (!settled) return std::nullopt;
    return FinishedChunk{range, std::move(*settled)};
}

void work(const PathSolver& solver, TrackingPass pass, Shift& shift, ChunkQueue& queue, int takers) try {
    for (PathRange range; (range = queue.take(shift.chunk_size(), takers)).count > 0;) {
        if (std::optional<FinishedChunk> chunk = track_range(solver, pass, shift, range))
            queue.accept(std::move(*chunk));
    }
} catch (...) {
    queue.close();
    throw;
}

/// A request has the stage's signature, the number of paths wanted, the rank's fallbacks, and the last chunk if there
/// was one.
void coordinate(Ranks& ranks, ChunkQueue& queue, int takers, const JobContext& context) try {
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
        for (std::size_t left = in.next_length(); left > 0; --left)
            context.note_fallback(fmt::format("on rank {}, {}", message->sender, in.next_text()));
        if (!in.is_empty()) queue.accept(read_chunk(in));
        serving -= range.count == 0 ? 1 : 0;
    }
} catch (...) {
    queue.close();
    throw;
}

}  // namespace

bool track_all(const PathSolver& solver, const Engines& engines, ChunkQueue& queue, const JobContext& context) {
    Ranks* ranks = context.platform().ranks;
    const int takers = static_cast<int>(engines.all.size()) + (ranks == nullptr ? 0 : ranks->count() - 1);
    std::function<void()> meanwhile;
    if (ranks != nullptr) meanwhile = [&] { coordinate(*ranks, queue, takers, context); };
    return work_in_shifts(
        engines, solver.continuation().path_count, *solver.compiled(), context,
        [&](Shift& shift) { work(solver, engines.first_pass, shift, queue, takers); }, meanwhile);
}

void serve(const PathSolver& solver, const Engines& engines, const JobContext& context) {
    const Continuation& continuation = solver.continuation();
    Ranks& ranks = *context.platform().ranks;
    Shift shift(*engines.all.front(), *solver.compiled(), context);
    const std::uint64_t signature = stage_signature(continuation.path_count, context);
    for (std::optional<FinishedChunk> chunk;;) {
        ByteWriter request;
        request.put(signature, static_cast<std::uint64_t>(shift.chunk_size()));
        const std::vector<std::string> fallbacks = context.fallbacks();
        request.put(static_cast<std::uint64_t>(fallbacks.size()));
        for (const std::string& fallback : fallbacks) request.put_text(fallback);
        if (chunk) write(request, *chunk);
        ranks.send(0, Subject::request, std::move(request.bytes));
        PathRange range;
        ByteReader(ranks.await(Subject::assignment)).get(range.first, range.count);
        if (range.count == 0) return;
        chunk = track_range(solver, engines.first_pass, shift, range);
    }
}

}  // namespace pathwarp
