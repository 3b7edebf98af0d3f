#include "cli/terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <ctime>

#include "pathwarp/errors.hpp"

namespace pathwarp {
namespace {

using namespace std::chrono_literals;

std::atomic<bool> interrupted = false;

void catch_interruptions() {
    struct sigaction action {};
    action.sa_handler = [](int /*signal*/) {
        static std::atomic<std::time_t> first;
        if (!interrupted.exchange(true)) first = std::time(nullptr);
        // Launchers often send two signals at once, which must not count as a second request.
        if (std::time(nullptr) > first + 1) _exit(kInterrupted);
    };
    action.sa_flags = SA_RESTART;
    sigaction(SIGINT, &action, nullptr);
    sigaction(SIGTERM, &action, nullptr);
}

std::string duration_text(double seconds) {
    if (seconds < 120) return fmt::format("{:.0f} s", seconds);
    if (seconds < 7200) return fmt::format("{:.0f} min", seconds / 60);
    return fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

void print(const std::string& text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
        throw Error(fmt::format("cannot write the result: {}", std::strerror(errno)));
    }
}

void print(const Json& document) { print(dump(document) + "\n"); }

void warn(const std::string& message, const OutputArguments& output) {
    if (!output.quiet) fmt::print(stderr, "pathwarp: {}\n", message);
}

int exit_status(const Report& report, const OutputArguments& output, const std::string& curve_warning) {
    for (const std::string& fallback : report.fallbacks) warn(fallback, output);
    if (report.paths.non_isolated > 0 && !curve_warning.empty()) warn(curve_warning, output);
    for (const std::string& doubt : report.doubts) warn("the result may be incomplete: " + doubt, output);
    return report.cancelled ? kInterrupted : report.complete() ? kComplete : kIncomplete;
}

ProgressBar::ProgressBar(const OutputArguments& output, const char* steps)
    : steps_(steps), is_enabled_(!output.quiet && isatty(STDERR_FILENO) != 0), next_drawing_(Clock::now() + 500ms) {}

Options ProgressBar::attach(const RunArguments& how) {
    Options options = how.options;
    if (!how.platform.is_leader()) return options;
    catch_interruptions();
    options.cancel = &interrupted;
    if (is_enabled_) options.progress = [this](const Progress& progress) { update(progress); };
    return options;
}

void ProgressBar::clear() {
    if (std::exchange(is_shown_, false)) fmt::print(stderr, "\r\033[K");
}

void ProgressBar::update(const Progress& progress) {
    constexpr std::uint64_t kWidth = 30;
    const Clock::time_point now = Clock::now();
    if (progress.total != stage_first_.total || progress.done <= stage_first_.done) {
        stage_first_ = progress;
        stage_start_ = now;
    }
    if (now < next_drawing_) return;
    next_drawing_ = now + 100ms;
    std::string remaining;
    if (progress.done > stage_first_.done) {
        const double pace = std::chrono::duration<double>(now - stage_start_).count() /
                            static_cast<double>(progress.done - stage_first_.done);
        remaining = fmt::format(", {} left", duration_text(pace * static_cast<double>(progress.total - progress.done)));
    }
    fmt::print(stderr, "\r[{:<{}}] {} of {} {}{}\033[K", std::string(kWidth * progress.done / progress.total, '#'),
               kWidth, progress.done, progress.total, steps_, remaining);
    is_shown_ = true;
}

}  // namespace pathwarp
