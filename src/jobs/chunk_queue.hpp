// Which paths of a continuation are still to be tracked, and what the others have given. Any thread may call it.
#pragma once

#include <map>
#include <mutex>

#include "jobs/records.hpp"
#include "track/collisions.hpp"

namespace pathwarp {

class ChunkQueue {
public:
    /// Takes in what the run's checkpoint has of this step. `signature` tells the continuation from others.
    ChunkQueue(std::uint64_t path_count, std::uint64_t signature, Run& run);

    /// At most `most` paths, and fewer towards the end when `takers` share them. None if all are handed out.
    PathRange take(std::uint64_t most, int takers);
    /// Saves the chunk, and reports progress.
    void accept(FinishedChunk chunk);
    /// Hands out nothing more.
    void close();

    bool has_paths_left() const { return !pending_.empty(); }

    // For when all takers are done.
    std::vector<Endpoint>& ends() { return ends_; }
    const FingerprintStore& fingerprints() const { return fingerprints_; }
    const Tally& tally() const { return tally_; }

private:
    void strike_out(PathRange range);
    void store(SettledPaths settled);

    std::uint64_t path_count_;
    std::uint64_t signature_;
    std::uint64_t step_;
    Run& run_;
    std::mutex mutex_;
    std::map<std::uint64_t, std::uint64_t> pending_;  // the end of each range, by its first path
    std::uint64_t pending_count_;
    std::vector<Endpoint> ends_;
    FingerprintStore fingerprints_;
    Tally tally_;
};

}  // namespace pathwarp
