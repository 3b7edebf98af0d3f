// What a job shares with the Python thread that waits for it. The job's threads never call Python.
#pragma once

#include <mutex>

#include "conversion.hpp"

namespace pathwarp::python {

/// It must outlive every solver that has its options.
class Control {
public:
    /// Takes the options that Python has checked, by their keywords.
    explicit Control(const nb::dict& given);
    Control(const Control&) = delete;
    Control& operator=(const Control&) = delete;
    ~Control();

    const Options& options() const { return options_; }
    void set_cancelled(bool is_cancelled) { is_cancelled_ = is_cancelled; }
    /// Gives the last progress once.
    std::optional<std::pair<std::uint64_t, std::uint64_t>> take_progress();

private:
    Options options_;
    std::atomic<bool> is_cancelled_ = false;
    std::mutex mutex_;
    std::optional<std::pair<std::uint64_t, std::uint64_t>> progress_;
};

nb::object fields_of_report(const Report& report);

}  // namespace pathwarp::python
