#include "track/fingerprint_store.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <queue>

#include "pathwarp/errors.hpp"

namespace pathwarp {
namespace {

std::string temporary_folder() {
    const char* chosen = std::getenv("TMPDIR");
    return chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
}

[[noreturn]] void fail() {
    throw Error(
        fmt::format("cannot use a temporary file in {} (TMPDIR): {}", temporary_folder(), std::strerror(errno)));
}

std::FILE* open_nameless_file() {
    std::string path = temporary_folder() + "/pathwarp-XXXXXX";
    const int descriptor = mkstemp(path.data());
    if (descriptor < 0) fail();
    unlink(path.c_str());
    return fdopen(descriptor, "w+b");
}

}  // namespace

/// Reads one run, from memory or a piece at a time from the file.
class FingerprintStore::Reader {
public:
    explicit Reader(const std::vector<Fingerprint>& run) : ahead_(run) {}
    Reader(std::FILE* file, Extent extent) : file_(file), unread_(extent) { refill(); }

    bool is_done() const { return ahead_.empty(); }
    const Fingerprint& current() const { return ahead_.front(); }
    void advance() {
        ahead_ = ahead_.subspan(1);
        if (ahead_.empty() && unread_.count > 0) refill();
    }

private:
    void refill() {
        buffer_.resize(std::min<std::size_t>(unread_.count, 128));
        const auto bytes = static_cast<ssize_t>(buffer_.size() * sizeof(Fingerprint));
        const auto offset = static_cast<off_t>(unread_.first * sizeof(Fingerprint));
        if (pread(fileno(file_), buffer_.data(), bytes, offset) != bytes) fail();
        unread_ = {unread_.first + buffer_.size(), unread_.count - buffer_.size()};
        ahead_ = buffer_;
    }

    std::FILE* file_ = nullptr;
    Extent unread_{};
    std::vector<Fingerprint> buffer_;
    std::span<const Fingerprint> ahead_;
};

void FingerprintStore::add(std::vector<Fingerprint> run) {
    in_memory_ += run.size();
    runs_.push_back(std::move(run));
    if (in_memory_ > most_in_memory_) spill();
}

void FingerprintStore::spill() {
    if (!file_) file_.reset(open_nameless_file());
    const std::size_t first = spilled_.empty() ? 0 : spilled_.back().first + spilled_.back().count;
    FingerprintStore held;
    held.runs_ = std::exchange(runs_, {});
    held.scan({}, [&](const Fingerprint& next, bool /*is_extra*/) {
        if (std::fwrite(&next, sizeof next, 1, file_.get()) != 1) fail();
    });
    if (std::fflush(file_.get()) != 0) fail();
    spilled_.push_back({first, std::exchange(in_memory_, 0)});
}

void FingerprintStore::scan(const std::vector<Fingerprint>& extra,
                            const std::function<void(const Fingerprint&, bool)>& visit,
                            const std::atomic<bool>* cancel) const {
    std::vector<Reader> readers;
    readers.reserve(1 + runs_.size() + spilled_.size());
    readers.emplace_back(extra);
    for (const std::vector<Fingerprint>& run : runs_) readers.emplace_back(run);
    for (const Extent extent : spilled_) readers.emplace_back(file_.get(), extent);
    const auto is_later = [](const Reader* a, const Reader* b) { return comes_before(b->current(), a->current()); };
    std::priority_queue<Reader*, std::vector<Reader*>, decltype(is_later)> waiting(is_later);
    for (Reader& reader : readers) {
        if (!reader.is_done()) waiting.push(&reader);
    }
    while (!waiting.empty() && !is_set(cancel)) {
        Reader* next = waiting.top();
        waiting.pop();
        visit(next->current(), next == readers.data());
        next->advance();
        if (!next->is_done()) waiting.push(next);
    }
}

}  // namespace pathwarp
