#include "jobs.hpp"

#include <pthread.h>

#include <set>
#include <thread>
#include <utility>

#include "spelling.hpp"

namespace pathwarp::python {
namespace {

/// The GIL guards this.
std::set<Control*>& live_controls() {
    static std::set<Control*> controls;
    return controls;
}

/// Python calls this last of all, when no other thread can take the GIL any more.
void stop_all_jobs() {
    for (Control* control : live_controls()) control->set_cancelled(true);
    while (threads_without_gil > 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

template <class Value>
void read_option(const nb::dict& given, const char* name, Value& value) {
    if (!given.contains(name)) return;
    if constexpr (std::is_enum_v<Value>) {
        value = spelled<Value>(nb::cast<std::string>(given[name]), name);
    } else if constexpr (std::is_same_v<Value, std::string>) {
        const auto path = nb::cast<nb::bytes>(given[name]);
        value.assign(path.c_str(), path.size());
    } else {
        value = nb::cast<Value>(given[name]);
    }
}

}  // namespace

Control::Control(const nb::dict& given) {
    read_option(given, "backend", options_.backend);
    read_option(given, "start_system", options_.start_system);
    read_option(given, "method", options_.method);
    read_option(given, "gap", options_.gap);
    read_option(given, "threads", options_.threads);
    read_option(given, "seed", options_.seed);
    read_option(given, "devices", options_.devices);
    read_option(given, "checkpoint", options_.checkpoint);
    read_option(given, "verify", options_.verify);
    read_option(given, "start_solutions", options_.start_solutions);
    read_option(given, "budget", options_.budget);
    read_option(given, "roots", options_.roots);
    read_option(given, "digits", options_.digits);
    read_option(given, "lloyd_starts", options_.lloyd_starts);
    read_option(given, "components", options_.components);
    options_.cancel = &is_cancelled_;
    options_.progress = [this](const Progress& progress) {
        const std::lock_guard lock(mutex_);
        progress_.emplace(progress.done, progress.total);
    };
    live_controls().insert(this);
}

Control::~Control() { live_controls().erase(this); }

std::optional<std::pair<std::uint64_t, std::uint64_t>> Control::take_progress() {
    const std::lock_guard lock(mutex_);
    return std::exchange(progress_, std::nullopt);
}

nb::object fields_of_report(const Report& report) {
    const PathCounts& paths = report.paths;
    return fields(
        "backend"_a = spelling_of(report.backend),
        "start_system"_a = paths.tracked > 0 ? nb::cast(spelling_of(report.start_system)) : nb::none(),
        "seed"_a = report.seed,
        "paths"_a = fields("tracked"_a = paths.tracked, "rescued"_a = paths.rescued, "diverged"_a = paths.diverged,
                           "non_isolated"_a = paths.non_isolated, "failed"_a = paths.failed),
        "resumed_paths"_a = report.resumed_paths, "cancelled"_a = report.cancelled,
        "completeness"_a = spelling_of(report.completeness), "doubts"_a = messages_of(report.doubts),
        "fallbacks"_a = messages_of(report.fallbacks));
}

void bind_jobs(nb::module_& module) {
    Py_AtExit(stop_all_jobs);
    pthread_atfork(nullptr, nullptr, [] { threads_without_gil = 0; });
    nb::class_<Control>(module, "Control")
        .def(nb::init<const nb::dict&>())
        .def("set_cancelled", &Control::set_cancelled)
        .def("take_progress", &Control::take_progress);
}

}  // namespace pathwarp::python
