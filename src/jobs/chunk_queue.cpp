#include "jobs/chunk_queue.hpp"

#include <algorithm>

namespace pathwarp {

ChunkQueue::ChunkQueue(std::uint64_t path_count, std::uint64_t signature, Run& run)
    : path_count_(path_count),
      signature_(signature),
      step_(run.next_step()),
      run_(run),
      pending_{{0, path_count}},
      pending_count_(path_count) {
    while (run.checkpoint && !run.is_cancelled()) {
        const std::optional<std::string> record = run.checkpoint->replay(step_);
        if (!record) break;
        ByteReader in(*record);
        if (in.next<std::uint64_t>() != signature_) run.checkpoint->refuse_records();
        FinishedChunk chunk = read_chunk(in);
        strike_out(chunk.range);
        run.report.resumed_paths += chunk.range.count;
        store(std::move(chunk.settled));
    }
}

void ChunkQueue::strike_out(PathRange range) {
    auto holder = pending_.upper_bound(range.first);
    if (holder == pending_.begin() || (--holder)->second < range.first + range.count) run_.checkpoint->refuse_records();
    const auto [first, end] = *holder;
    pending_.erase(holder);
    if (first < range.first) pending_[first] = range.first;
    if (range.first + range.count < end) pending_[range.first + range.count] = end;
    pending_count_ -= range.count;
}

PathRange ChunkQueue::take(std::uint64_t most, int takers) {
    const std::lock_guard lock(mutex_);
    if (pending_.empty() || run_.is_cancelled()) return {};
    if (takers > 1) most = std::min(most, std::max(most / 32 + 1, pending_count_ / (2UL * takers)));
    const auto [first, end] = *pending_.begin();
    const PathRange range{first, std::min(most, end - first)};
    strike_out(range);
    return range;
}

void ChunkQueue::accept(FinishedChunk chunk) {
    const std::lock_guard lock(mutex_);
    if (run_.checkpoint) {
        ByteWriter record;
        write(record.put(signature_), chunk);
        run_.checkpoint->append(step_, record.bytes);
    }
    store(std::move(chunk.settled));
    if (run_.options.progress) run_.options.progress({tally_.counts.tracked, path_count_});
}

void ChunkQueue::close() {
    const std::lock_guard lock(mutex_);
    pending_.clear();
}

void ChunkQueue::store(SettledPaths settled) {
    if (ends_.empty()) ends_.swap(settled.ends);
    std::move(settled.ends.begin(), settled.ends.end(), std::back_inserter(ends_));
    for (const Fingerprint& path : settled.fingerprints) tally_.count(path.kind, path.rescued);
    fingerprints_.add(std::move(settled.fingerprints));
    run_.statistics += settled.statistics;
}

}  // namespace pathwarp
