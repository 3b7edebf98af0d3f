#include "jobs/chunk_queue.hpp"

#include <algorithm>

namespace pathwarp {

namespace {

struct QueueTuning {
    /// When takers share the paths, what is left makes at least this many chunks for each. More let them finish
    /// closer together, and cost more messages.
    static constexpr std::uint64_t kChunksPerTaker = 2;
    /// A chunk shrinks by this factor at most, since a small one leaves lanes idle.
    static constexpr std::uint64_t kMostShrinkage = 32;
};

}  // namespace

ChunkQueue::ChunkQueue(std::uint64_t path_count, const JobContext& context)
    : path_count_(path_count),
      signature_(stage_signature(path_count, context)),
      key_(context.record_key()),
      context_(context),
      pending_{{0, path_count}},
      pending_count_(path_count) {
    const Checkpoint* checkpoint = context.checkpoint();
    const std::size_t records = checkpoint == nullptr ? 0 : checkpoint->record_count(key_);
    for (std::size_t number = 0; number < records && !context.is_cancelled(); ++number) {
        const std::string record = checkpoint->read(key_, number);
        ByteReader in(record);
        if (in.next<std::uint64_t>() != signature_) checkpoint->refuse_records();
        FinishedChunk chunk = read_chunk(in);
        strike_out(chunk.range);
        resumed_paths_ += chunk.range.count;
        store(std::move(chunk.settled));
    }
}

void ChunkQueue::strike_out(PathRange range) {
    auto holder = pending_.upper_bound(range.first);
    if (holder == pending_.begin() || (--holder)->second < range.first + range.count)
        context_.checkpoint()->refuse_records();
    const auto [first, end] = *holder;
    pending_.erase(holder);
    if (first < range.first) pending_[first] = range.first;
    if (range.first + range.count < end) pending_[range.first + range.count] = end;
    pending_count_ -= range.count;
}

PathRange ChunkQueue::take(std::uint64_t most, int takers) {
    const std::lock_guard lock(mutex_);
    if (pending_.empty() || context_.is_cancelled()) return {};
    if (takers > 1) {
        const std::uint64_t share = pending_count_ / (QueueTuning::kChunksPerTaker * takers);
        most = std::min(most, std::max(most / QueueTuning::kMostShrinkage + 1, share));
    }
    const auto [first, end] = *pending_.begin();
    const PathRange range{first, std::min(most, end - first)};
    strike_out(range);
    return range;
}

void ChunkQueue::accept(FinishedChunk chunk) {
    const std::lock_guard lock(mutex_);
    if (Checkpoint* checkpoint = context_.checkpoint()) {
        ByteWriter record;
        write(record.put(signature_), chunk);
        checkpoint->append(key_, record.bytes);
    }
    store(std::move(chunk.settled));
    context_.report_progress({tally_.counts.tracked, path_count_});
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
    statistics_ += settled.statistics;
}

}  // namespace pathwarp
