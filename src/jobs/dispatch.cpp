#include "jobs/dispatch.hpp"

#include <fmt/format.h>

#include <future>
#include <numeric>

namespace pathwarp {
namespace {

TrackingPass first_pass(const PathSolver& solver, const JobContext& context) {
    return context.platform().tries_floats && solver.do_floats_pay() ? TrackingPass::floats_first : TrackingPass::first;
}

/// Tracks chunks in an engine, and in the CPU's once that has failed.
class Worker {
public:
    Worker(const PathSolver& solver, Engine& engine, TrackingPass pass, const JobContext& context)
        : solver_(solver), engine_(&engine), pass_(pass), context_(context) {}

    unsigned chunk_size() const { return engine_->preferred_chunk_size(); }
    /// Whether it has failed before it had finished a chunk.
    bool has_failed_at_once() const { return has_failed_at_once_; }

    std::optional<FinishedChunk> track(PathRange range) {
        std::vector<std::uint64_t> paths(range.count);
        std::iota(paths.begin(), paths.end(), range.first);
        std::optional<SettledPaths> settled;
        try {
            settled = solver_.settle(paths, *engine_, pass_);
        } catch (const DeviceError& error) {
            fall_back_to_cpu(error, context_);
            has_failed_at_once_ = !has_tracked_;
            engine_ = &solver_.host_engine();
            settled = solver_.settle(paths, *engine_, pass_);
        }
        has_tracked_ = true;
        context_.note_fallback(engine_->fallback());
        if (!settled) return std::nullopt;
        return FinishedChunk{range, std::move(*settled)};
    }

private:
    const PathSolver& solver_;
    Engine* engine_;
    TrackingPass pass_;
    const JobContext& context_;
    bool has_tracked_ = false;
    bool has_failed_at_once_ = false;
};

/// Tells whether the worker's own engine has served.
bool work(Worker worker, ChunkQueue& queue, int takers) try {
    for (PathRange range; (range = queue.take(worker.chunk_size(), takers)).count > 0;) {
        if (std::optional<FinishedChunk> chunk = worker.track(range)) queue.accept(std::move(*chunk));
    }
    return !worker.has_failed_at_once();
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

bool track_all(const PathSolver& solver, EnginePool& pool, ChunkQueue& queue, const JobContext& context) {
    const TrackingPass pass = queue.has_paths_left() ? first_pass(solver, context) : TrackingPass::first;
    const Engines engines =
        queue.has_paths_left() ? pool.for_stage(solver.continuation().path_count, context, pass) : Engines();
    Ranks* ranks = context.platform().ranks;
    const int takers = static_cast<int>(engines.all.size()) + (ranks == nullptr ? 0 : ranks->count() - 1);
    if (ranks == nullptr && takers == 1)
        return work({solver, *engines.all.front(), pass, context}, queue, takers) && engines.are_on_devices;

    // A thread that waits for its device must not hold one of the job's own threads.
    std::vector<std::future<bool>> workers;
    workers.reserve(engines.all.size());
    for (Engine* engine : engines.all) {
        workers.push_back(std::async(std::launch::async, [&, engine] {
            return ThreadPool(context.threads().size()).execute([&] {
                return work({solver, *engine, pass, context}, queue, takers);
            });
        }));
    }
    if (ranks != nullptr) coordinate(*ranks, queue, takers, context);
    bool has_served = false;
    for (std::future<bool>& worker : workers) has_served = worker.get() || has_served;
    return has_served && engines.are_on_devices;
}

void serve(const PathSolver& solver, EnginePool& pool, const JobContext& context) {
    const Continuation& continuation = solver.continuation();
    Ranks& ranks = *context.platform().ranks;
    const TrackingPass pass = first_pass(solver, context);
    Worker worker(solver, *pool.for_stage(continuation.path_count, context, pass).all.front(), pass, context);
    const std::uint64_t signature = stage_signature(continuation.path_count, context);
    for (std::optional<FinishedChunk> chunk;;) {
        ByteWriter request;
        request.put(signature, static_cast<std::uint64_t>(worker.chunk_size()));
        const std::vector<std::string> fallbacks = context.fallbacks();
        request.put(static_cast<std::uint64_t>(fallbacks.size()));
        for (const std::string& fallback : fallbacks) request.put_text(fallback);
        if (chunk) write(request, *chunk);
        ranks.send(0, Subject::request, std::move(request.bytes));
        PathRange range;
        ByteReader(ranks.await(Subject::assignment)).get(range.first, range.count);
        if (range.count == 0) return;
        chunk = worker.track(range);
    }
}

}  // namespace pathwarp
