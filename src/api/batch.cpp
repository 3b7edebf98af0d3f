#include "pathwarp/batch.hpp"

#include <fmt/format.h>

#include "api/system_access.hpp"
#include "coverage/density_family.hpp"
#include "family/sweep.hpp"

namespace pathwarp {

ParameterFamily make_family(const System& system, const std::vector<double>& typical, Run& run) {
    const std::size_t count = system.parameters().size();
    if (count == 0) throw InputError("the system has no parameters");
    const auto is_magnitude = [](double value) { return std::isnormal(value) && value > 0; };
    if (!typical.empty() && (typical.size() != count || !std::all_of(typical.begin(), typical.end(), is_magnitude))) {
        throw InputError(fmt::format("the typical magnitudes must be {} positive numbers", count));
    }
    return {SystemAccess::polynomials(system), typical, run};
}

const Options& without_checkpoint(const Options& options) {
    if (!options.checkpoint.empty()) throw InputError("a batch solver takes no checkpoint");
    return options;
}

std::vector<ExactPoint> split_instances(std::span<const std::complex<double>> values, std::size_t width) {
    if (values.size() % width != 0) {
        throw InputError(fmt::format("{} values do not make instances of {} parameters each", values.size(), width));
    }
    std::vector<ExactPoint> instances(values.size() / width);
    for (std::size_t k = 0; k < values.size(); ++k) {
        if (!std::isfinite(values[k].real()) || !std::isfinite(values[k].imag())) {
            throw InputError(fmt::format("a parameter of instance {} is not finite", k / width + 1));
        }
        instances[k / width].emplace_back(shortest_decimal(values[k].real()), shortest_decimal(values[k].imag()));
    }
    return instances;
}

struct ParametricSolver::State {
    Options options;
    ParameterFamily family;
};

ParametricSolver::ParametricSolver(const System& system, const Options& options, const std::vector<double>& typical) {
    Run run(without_checkpoint(options));
    state_ = std::make_shared<const State>(State{options, make_family(system, typical, run)});
}

int ParametricSolver::generic_root_count() const { return state_->family.root_count(); }

Sweep ParametricSolver::solve(std::span<const double> parameters) const {
    return solve(Point(parameters.begin(), parameters.end()));
}

Sweep ParametricSolver::solve(std::span<const std::complex<double>> parameters) const {
    Run run(state_->options);
    return sweep(state_->family, split_instances(parameters, state_->family.system().parameters.size()), run);
}

struct CoverageSolver::State {
    Options options;
    DensityFamily family;
};

CoverageSolver::CoverageSolver(const CoverageFamily& family, const Options& options) {
    Run run(without_checkpoint(options));
    state_ = std::make_shared<const State>(State{options, DensityFamily(family, run)});
}

Placements CoverageSolver::solve(std::span<const double> coefficients) const {
    Run run(state_->options);
    return state_->family.solve(coefficients, run);
}

}  // namespace pathwarp
