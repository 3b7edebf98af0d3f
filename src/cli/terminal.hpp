// The command's dealings with its terminal: output, the progress bar and interruption.
#pragma once

#include <chrono>

#include "cli/commands.hpp"
#include "cli/launch.hpp"
#include "io/json_lists.hpp"

namespace pathwarp {

/// Writes to standard output. Throws if that fails, as on a full disk.
void print(const std::string& text);
void print(const Json& document);
template <class Item>
void print(const Json& document, const std::vector<Item>& list, const RunArguments& how) {
    const int threads = thread_share(how.options, how.platform).granted;
    write_json(document, list, threads, [](const std::string& piece) { print(piece); });
}

void warn(const std::string& message, const OutputArguments& output);

/// Repeats the report's doubts on standard error, where a script that reads JSON would not hide them.
int exit_status(const Report& report, const OutputArguments& output,
                const std::string& curve_warning = "there is a curve or surface of solutions");

/// Shows on standard error, if that is a terminal, once a job has run for a while.
class ProgressBar {
public:
    explicit ProgressBar(const OutputArguments& output, const char* steps = "paths");
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar() { clear(); }

    /// The options, made to report to this bar and to stop on SIGINT or SIGTERM. A later signal ends the process.
    Options attach(const RunArguments& how);
    void clear();

private:
    using Clock = std::chrono::steady_clock;

    void update(const Progress& progress);

    const char* steps_;
    bool is_enabled_;
    bool is_shown_ = false;
    Clock::time_point next_drawing_;
    Clock::time_point stage_start_ = Clock::now();
    Progress stage_first_;
};

}  // namespace pathwarp
