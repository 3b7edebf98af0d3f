// An append-only file of a job's finished work. A job that is run again does the same steps in the same order, and
// replays each step's records before it adds any.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace pathwarp {

class Checkpoint {
public:
    /// Opens or creates the file. Throws an InputError, and leaves the file as it is, if it belongs to another job,
    /// is no checkpoint, or is in use.
    Checkpoint(std::string path, std::string_view job);
    Checkpoint(const Checkpoint&) = delete;
    Checkpoint& operator=(const Checkpoint&) = delete;
    ~Checkpoint();

    /// The next stored record, if it is of this step. A torn or damaged one ends the file.
    std::optional<std::string> replay(std::uint64_t step);

    /// Throws an Error if the record cannot be written; the earlier ones stay.
    void append(std::uint64_t step, std::string_view record);

    /// Throws an InputError: the stored records do not fit the job's steps.
    [[noreturn]] void refuse_records() const;

private:
    void check_header(const std::string& header);
    std::string read_at(std::uint64_t offset, std::uint64_t count) const;
    void write_all(std::string_view bytes);
    [[noreturn]] void fail(const char* doing) const;

    std::string path_;
    int descriptor_;
    std::uint64_t offset_ = 0;
    std::uint64_t size_ = 0;
    std::chrono::steady_clock::time_point last_sync_ = std::chrono::steady_clock::now();
};

}  // namespace pathwarp
