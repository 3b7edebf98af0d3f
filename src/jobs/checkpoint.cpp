#include "jobs/checkpoint.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "algebra/checksum.hpp"
#include "jobs/bytes.hpp"
#include "runtime/cancellation.hpp"

namespace pathwarp {
namespace {

constexpr std::string_view kMagic = "pathwarp checkpoint\n";
constexpr std::uint32_t kVersion = 2;
constexpr std::uint64_t kWord = sizeof(std::uint64_t);
/// A killed process loses nothing that it has written, so syncing only guards against a crash of the machine.
constexpr std::chrono::seconds kSyncInterval(30);

std::string sealed(ByteWriter content) { return std::move(content.put(checksum(content.bytes)).bytes); }

bool is_sealed(std::string_view bytes) {
    return ByteReader(bytes.substr(bytes.size() - kWord)).next<std::uint64_t>() ==
           checksum(bytes.substr(0, bytes.size() - kWord));
}

std::string header_of(std::uint32_t version, std::string_view job) {
    return sealed(ByteWriter{std::string(kMagic)}.put(version, checksum(job)));
}

}  // namespace

Checkpoint::Checkpoint(std::string path, std::string_view job, const std::atomic<bool>* cancel)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0)
        throw InputError(fmt::format("cannot open the checkpoint {}: {}", path_, std::strerror(errno)));
    try {
        if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
            throw InputError(fmt::format("the checkpoint {} is in use by another process", path_));
        }
        check_header(job);
        const std::uint64_t size = file_size();
        while (end_ < size && !is_set(cancel)) {
            if (index_next_record(size)) continue;
            if (ftruncate(descriptor_, static_cast<off_t>(end_)) != 0) fail("shorten");
            break;
        }
    } catch (...) {
        close(descriptor_);
        throw;
    }
}

Checkpoint::~Checkpoint() { close(descriptor_); }

void Checkpoint::check_header(std::string_view job) {
    const std::string header = header_of(kVersion, job);
    const std::string found = read_at(0, std::min<std::uint64_t>(file_size(), header.size()));
    for (version_ = 1; version_ <= kVersion; ++version_) {
        const std::string expected = header_of(version_, job);
        if (!expected.starts_with(found)) continue;
        if (found == expected) {
            end_ = found.size();
        } else {
            // The file is new, or was torn while it was being created.
            version_ = kVersion;
            write_all(header);
        }
        return;
    }
    if (!found.starts_with(kMagic) || found.size() < header.size())
        throw InputError(fmt::format("{} is no checkpoint; it was left as it is", path_));
    if (const auto version = ByteReader(found.substr(kMagic.size())).next<std::uint32_t>(); version > kVersion) {
        throw InputError(fmt::format("the checkpoint {} has version {}, and this pathwarp reads up to version {}",
                                     path_, version, kVersion));
    }
    const char* fault =
        is_sealed(found) ? "belongs to another problem, seed, start system or budget" : "has a damaged header";
    throw InputError(fmt::format("the checkpoint {} {}; it was left as it is", path_, fault));
}

bool Checkpoint::index_next_record(std::uint64_t file_size) {
    std::string record;
    // Each of these reads further, and gives nothing if the file ends too soon.
    const auto take = [&](std::uint64_t count) -> std::optional<std::string_view> {
        if (count > file_size - end_ - record.size()) return std::nullopt;
        record += read_at(end_ + record.size(), count);
        return std::string_view(record).substr(record.size() - count);
    };
    const auto take_text = [&] {
        const std::optional<std::string_view> length = take(kWord);
        return length ? take(ByteReader(*length).next<std::uint64_t>()) : length;
    };

    RecordKey key;
    if (version_ == 1) {
        const std::optional<std::string_view> step = take(kWord);
        if (!step) return false;
        ByteReader(*step).get(key.step);
    }
    if (key.step == 0) {
        const std::optional<std::string_view> stage = take_text();
        if (!stage) return false;
        key.stage = *stage;
    }
    const std::optional<std::string_view> payload = take_text();
    if (!payload) return false;
    const Extent extent{end_ + record.size() - payload->size(), payload->size()};
    if (!take(kWord) || !is_sealed(record)) return false;
    payloads_[key].push_back(extent);
    end_ += record.size();
    return true;
}

void Checkpoint::claim(const RecordKey& key) {
    if (!claimed_.insert(key).second) throw std::logic_error("internal error: two stages are named " + key.stage);
}

std::size_t Checkpoint::record_count(const RecordKey& key) const {
    const auto found = payloads_.find(key);
    return found == payloads_.end() ? 0 : found->second.size();
}

std::string Checkpoint::read(const RecordKey& key, std::size_t number) const {
    const Extent extent = payloads_.at(key).at(number);
    return read_at(extent.offset, extent.length);
}

void Checkpoint::append(const RecordKey& key, std::string_view payload) {
    ByteWriter record;
    if (version_ == 1) record.put(key.step);
    if (key.step == 0) record.put_text(key.stage);
    write_all(sealed(record.put_text(payload)));

    if (std::chrono::steady_clock::now() - last_sync_ < kSyncInterval) return;
    if (fdatasync(descriptor_) != 0) fail("write");
    last_sync_ = std::chrono::steady_clock::now();
}

void Checkpoint::refuse_records() const {
    throw InputError(fmt::format("the checkpoint {} holds other paths than this job has; it was left as it is", path_));
}

std::uint64_t Checkpoint::file_size() const {
    struct stat status {};
    if (fstat(descriptor_, &status) != 0) fail("read");
    return status.st_size;
}

std::string Checkpoint::read_at(std::uint64_t offset, std::uint64_t count) const {
    std::string bytes(count, '\0');
    for (std::uint64_t done = 0; done < count;) {
        const ssize_t more = pread(descriptor_, &bytes[done], count - done, static_cast<off_t>(offset + done));
        if (more <= 0) fail("read");
        done += more;
    }
    return bytes;
}

void Checkpoint::write_all(std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t written = pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(end_));
        if (written <= 0) fail("write");
        bytes.remove_prefix(written);
        end_ += written;
    }
}

void Checkpoint::fail(const char* doing) const {
    throw Error(fmt::format("cannot {} the checkpoint {}: {}", doing, path_, std::strerror(errno)));
}

}  // namespace pathwarp
