// Times whole programs.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/report_output.hpp"

namespace pathwarp::bench {

using Command = std::vector<std::string>;

struct Timing {
    /// Its standard output as JSON; null if it is none.
    Json json() const;

    double seconds = 0;
    bool succeeded = false;
    std::string output;
};

/// Runs programs in a temporary folder of its own.
class Runner {
public:
    Runner();
    Runner(const Runner&) = delete;
    Runner& operator=(const Runner&) = delete;
    ~Runner();

    /// The pathwarp beside the benchmark, with these arguments.
    static Command pathwarp(Command arguments);
    static bool is_installed(const std::string& program);

    std::string path(const std::string& name) const { return folder_ / name; }
    /// The median of several runs.
    Timing time(const Command& command, int runs = 1) const;
    /// GNU time measures this in a run of its own. The result is null if that is not installed.
    Json peak_megabytes(const Command& command) const;

private:
    std::filesystem::path folder_;
};

}  // namespace pathwarp::bench
