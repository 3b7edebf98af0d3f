// What most tests need.
#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <set>

#include "algebra/expression.hpp"
#include "api/entry.hpp"
#include "jobs/engines.hpp"

namespace pathwarp::testing {

struct TestBackend {
    bool is_cuda() const { return options.backend == Backend::cuda; }
    Options seeded(std::uint64_t seed) const;

    Options options;
    Platform platform;
};

/// What the "backend" suite runs on: PATHWARP_TEST_BACKEND names an instruction set or a CUDA kernel.
const TestBackend& backend();

/// Runs a stage on the suite's platform, as the API would. `stage` takes the context.
template <class Stage>
auto run_stage(const Options& options, const Stage& stage) {
    return run_job(options, backend().platform, stage);
}

/// Tracks the chunk in the context's first engine, and returns the seconds.
double track_in_engine(const Homotopy& homotopy, PathChunk& chunk, const TrackSettings& settings,
                       const JobContext& context);

/// In the variables x, y, z, u, v, w, with i as the imaginary unit.
Formula formula(const std::string& text);
std::vector<Formula> formulas(const std::vector<std::string>& texts);

/// The message of the exception of that type which `action` throws, or "nothing was thrown".
template <class Exception, class Action>
std::string message_of(Action action) {
    try {
        action();
    } catch (const Exception& error) {
        return error.what();
    }
    return "nothing was thrown";
}

/// The largest difference between two lists of numbers; infinite if their lengths differ.
template <class Number>
double distance(const std::vector<Number>& first, const std::vector<Number>& second) {
    double largest = first.size() == second.size() ? 0 : HUGE_VAL;
    for (std::size_t i = 0; i < std::min(first.size(), second.size()); ++i) {
        const double gap = std::abs(first[i] - second[i]);
        largest = std::isnan(gap) ? HUGE_VAL : std::max(largest, gap);
    }
    return largest;
}

void check_contains(const std::string& text, const std::string& part);

}  // namespace pathwarp::testing
