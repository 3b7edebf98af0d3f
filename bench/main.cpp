// Prints paths per second for each back end.
#include <fmt/format.h>

#include "bench/families.hpp"
#include "coverage/cover.hpp"

namespace pathwarp::bench {
namespace {

bool measure(const std::string& name, int vehicles, Backend backend, InstructionSet set) {
    Run run({.backend = backend, .threads = 1}, {.instruction_set = set});
    cover_by_homotopy(make_model(quadratic_problem(vehicles)), run);
    fmt::print("{:<10} {:>10.0f} paths/s\n", name,
               static_cast<double>(run.report.paths.tracked) / run.statistics.tracking_seconds);
    return run.statistics.regular_ends == cover_quadratic(vehicles).roots;
}

}  // namespace
}  // namespace pathwarp::bench

int main(int count, char** /*arguments*/) {
    using namespace pathwarp;
    const int vehicles = count > 1 ? 4 : 8;
    bool is_right = true;
    for (const auto set :
         {InstructionSet::scalar, InstructionSet::portable, InstructionSet::avx2, InstructionSet::avx512}) {
        if (is_supported(set)) is_right = bench::measure(traits(set).name, vehicles, Backend::cpu, set) && is_right;
    }
    if (!find_devices().usable.empty())
        is_right = bench::measure("cuda", vehicles, Backend::cuda, best_instruction_set()) && is_right;
    return is_right ? 0 : 1;
}
