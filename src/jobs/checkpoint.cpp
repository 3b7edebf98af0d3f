#include "jobs/checkpoint.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "algebra/checksum.hpp"
#include "jobs/bytes.hpp"

namespace pathwarp {
namespace {

constexpr std::string_view kMagic = "pathwarp checkpoint\n";
constexpr std::uint32_t kVersion = 1;
constexpr std::uint64_t kWord = sizeof(std::uint64_t);
/// A killed process loses nothing that it has written, so syncing only guards against a crash of the machine.
constexpr std::chrono::seconds kSyncInterval(30);

std::string sealed(ByteWriter content) { return std::move(content.put(checksum(content.bytes)).bytes); }

bool is_sealed(std::string_view bytes) {
    return ByteReader(bytes.substr(bytes.size() - kWord)).next<std::uint64_t>() ==
           checksum(bytes.substr(0, bytes.size() - kWord));
}

}  // namespace

Checkpoint::Checkpoint(std::string path, std::string_view job)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0)
        throw InputError(fmt::format("cannot open the checkpoint {}: {}", path_, std::strerror(errno)));
    try {
        if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
            throw InputError(fmt::format("the checkpoint {} is in use by another process", path_));
        }
        check_header(sealed(ByteWriter{std::string(kMagic)}.put(kVersion, checksum(job))));
    } catch (...) {
        close(descriptor_);
        throw;
    }
}

Checkpoint::~Checkpoint() { close(descriptor_); }

void Checkpoint::check_header(const std::string& header) {
    struct stat status {};
    if (fstat(descriptor_, &status) != 0) fail("read");
    size_ = status.st_size;
    const std::string found = read_at(0, std::min<std::uint64_t>(size_, header.size()));
    if (found == header) {
        offset_ = header.size();
    } else if (header.starts_with(found)) {  // new, or torn while it was being created
        write_all(header);
    } else if (!found.starts_with(kMagic) || found.size() < header.size()) {
        throw InputError(fmt::format("{} is no checkpoint; it was left as it is", path_));
    } else if (const auto version = ByteReader(found.substr(kMagic.size())).next<std::uint32_t>();
               version != kVersion) {
        throw InputError(fmt::format("the checkpoint {} has version {}, and this pathwarp reads version {}", path_,
                                     version, kVersion));
    } else {
        const char* fault =
            is_sealed(found) ? "belongs to another problem, seed or start system" : "has a damaged header";
        throw InputError(fmt::format("the checkpoint {} {}; it was left as it is", path_, fault));
    }
}

std::optional<std::string> Checkpoint::replay(std::uint64_t step) {
    if (size_ - offset_ >= 3 * kWord) {
        std::uint64_t stored_step = 0;
        std::uint64_t length = 0;
        ByteReader(read_at(offset_, 2 * kWord)).get(stored_step, length);
        if (length <= size_ - offset_ - 3 * kWord) {
            const std::string record = read_at(offset_, length + 3 * kWord);
            if (is_sealed(record)) {
                if (stored_step != step) return std::nullopt;
                offset_ += record.size();
                return record.substr(2 * kWord, length);
            }
        }
    }
    if (size_ > offset_ && ftruncate(descriptor_, static_cast<off_t>(offset_)) != 0) fail("shorten");
    size_ = offset_;
    return std::nullopt;
}

void Checkpoint::append(std::uint64_t step, std::string_view record) {
    if (offset_ < size_) refuse_records();
    write_all(sealed(ByteWriter().put(step).put_text(record)));
    if (std::chrono::steady_clock::now() - last_sync_ < kSyncInterval) return;
    if (fdatasync(descriptor_) != 0) fail("write");
    last_sync_ = std::chrono::steady_clock::now();
}

void Checkpoint::refuse_records() const {
    throw InputError(fmt::format("the checkpoint {} holds other paths than this job has; it was left as it is", path_));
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
        const ssize_t written = pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset_));
        if (written <= 0) fail("write");
        bytes.remove_prefix(written);
        size_ = offset_ += written;
    }
}

void Checkpoint::fail(const char* doing) const {
    throw Error(fmt::format("cannot {} the checkpoint {}: {}", doing, path_, std::strerror(errno)));
}

}  // namespace pathwarp
