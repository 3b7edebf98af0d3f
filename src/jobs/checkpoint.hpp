// An append-only file of a job's finished work. A job that is run again looks up the records of each stage before it
// adds any. docs/long-jobs.md describes the format.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

namespace pathwarp {

/// Records belong to the stage of a name, or in version 1 to a step, which counts from 1.
struct RecordKey {
    bool operator<(const RecordKey& other) const { return std::tie(step, stage) < std::tie(other.step, other.stage); }

    std::uint64_t step = 0;
    std::string stage = {};
};

class Checkpoint {
public:
    /// Opens or creates the file, and cuts it off at a torn or damaged record. Throws an InputError, and leaves the
    /// file as it is, if it belongs to another job, is no checkpoint, or is in use.
    Checkpoint(std::string path, std::string_view job, const std::atomic<bool>* cancel = nullptr);
    Checkpoint(const Checkpoint&) = delete;
    Checkpoint& operator=(const Checkpoint&) = delete;
    ~Checkpoint();

    /// A file keeps the version that it was created with.
    std::uint32_t version() const { return version_; }

    /// Throws a std::logic_error if a stage has had this key already, since it would take the other's records.
    void claim(const RecordKey& key);

    /// Counts the records that the file had when it was opened.
    std::size_t record_count(const RecordKey& key) const;
    /// The payload of one of the key's records, which are numbered in the order of their writing.
    std::string read(const RecordKey& key, std::size_t number) const;

    /// Throws an Error if the record cannot be written. The earlier ones stay.
    void append(const RecordKey& key, std::string_view payload);

    /// Throws an InputError which says that the stored records do not fit the job's stages.
    [[noreturn]] void refuse_records() const;

private:
    struct Extent {
        std::uint64_t offset;
        std::uint64_t length;
    };

    void check_header(std::string_view job);
    /// Returns false unless a whole and undamaged record starts at the end of the known ones.
    bool index_next_record(std::uint64_t file_size);
    std::uint64_t file_size() const;
    std::string read_at(std::uint64_t offset, std::uint64_t count) const;
    void write_all(std::string_view bytes);
    [[noreturn]] void fail(const char* doing) const;

    std::string path_;
    int descriptor_;
    std::uint32_t version_ = 0;
    std::uint64_t end_ = 0;
    std::map<RecordKey, std::vector<Extent>> payloads_;
    std::set<RecordKey> claimed_;
    std::chrono::steady_clock::time_point last_sync_ = std::chrono::steady_clock::now();
};

}  // namespace pathwarp
