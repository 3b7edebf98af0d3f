// Runs the built programs as a user would.
#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>

namespace pathwarp::testing {

/// An empty folder that is removed with its content.
class ScratchFolder {
public:
    ScratchFolder();
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder();

    std::string path(const std::string& name = "") const { return path_ / name; }
    /// Returns the file's path.
    std::string write(const std::string& name, const std::string& content) const;
    std::string read(const std::string& name) const;

private:
    std::filesystem::path path_;
};

struct ShellResult {
    nlohmann::json json() const { return nlohmann::json::parse(out); }

    int status = 0;
    std::string out;
    std::string err;
};

/// Runs a shell command, with the build folder first on the PATH.
ShellResult shell(const std::string& command);

#ifdef PATHWARP_MPI_RUNNER
/// Put before a command, this starts it as so many ranks on this machine.
std::string with_ranks(int count);
#endif

std::size_t occurrences(const std::string& text, const std::string& part);

}  // namespace pathwarp::testing
