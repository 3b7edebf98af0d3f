// Hands out the paths of one stage in chunks, and gathers what they give. Any thread may call it.
#pragma once

#include <map>
#include <mutex>

#include "jobs/job_context.hpp"
#include "jobs/outcome.hpp"
#include "jobs/records.hpp"
#include "track/collisions.hpp"

namespace pathwarp {

/// Tells the paths of one stage from those of another, in a checkpoint and between ranks.
inline std::uint64_t stage_signature(std::uint64_t path_count, const JobContext& context) {
    return context.random().signature() ^ path_count;
}

class ChunkQueue {
public:
    /// Takes in what the checkpoint has of this stage. The context must outlive the queue.
    ChunkQueue(std::uint64_t path_count, const JobContext& context);

    std::uint64_t signature() const { return signature_; }

    /// Hands out at most `most` paths, and fewer towards the end when `takers` share them. The range is empty once
    /// all are handed out.
    PathRange take(std::uint64_t most, int takers);
    /// Saves the chunk, and reports progress.
    void accept(FinishedChunk chunk);
    /// Hands out nothing more.
    void close();

    bool has_paths_left() const { return !pending_.empty(); }

    // These are for when all takers are done.
    std::vector<Endpoint>& ends() { return ends_; }
    const FingerprintStore& fingerprints() const { return fingerprints_; }
    const Tally& tally() const { return tally_; }
    std::uint64_t resumed_paths() const { return resumed_paths_; }
    const Statistics& statistics() const { return statistics_; }

private:
    void strike_out(PathRange range);
    void store(SettledPaths settled);

    std::uint64_t path_count_;
    std::uint64_t signature_;
    RecordKey key_;
    const JobContext& context_;
    std::mutex mutex_;
    std::map<std::uint64_t, std::uint64_t> pending_;  // The first path of each range maps to its end.
    std::uint64_t pending_count_;
    std::vector<Endpoint> ends_;
    FingerprintStore fingerprints_;
    Tally tally_;
    std::uint64_t resumed_paths_ = 0;
    Statistics statistics_;
};

}  // namespace pathwarp
