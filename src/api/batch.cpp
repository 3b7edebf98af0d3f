#include "pathwarp/batch.hpp"

#include <fmt/format.h>

#include "api/entry.hpp"
#include "api/family_set_up.hpp"
#include "api/operations.hpp"
#include "api/system_access.hpp"
#include "family/sweep.hpp"
#include "jobs/records.hpp"
#include "solve/listing.hpp"

namespace pathwarp {
namespace {

const Options& without_checkpoint(const Options& options) {
    if (!options.checkpoint.empty()) throw InputError("a batch solver takes no checkpoint");
    return options;
}

std::size_t parameter_count(const System& system) {
    const std::size_t count = system.parameters().size();
    if (count == 0) throw InputError("the system has no parameters");
    return count;
}

std::vector<ExactPoint> split_instances(std::span<const std::complex<double>> values, std::size_t width,
                                        DoubleMeaning meaning) {
    if (values.size() % width != 0) {
        throw InputError(fmt::format("{} values do not make instances of {} parameters each", values.size(), width));
    }
    std::vector<ExactPoint> instances(values.size() / width);
    for (std::size_t k = 0; k < values.size(); ++k) {
        if (!std::isfinite(values[k].real()) || !std::isfinite(values[k].imag())) {
            throw InputError(fmt::format("a parameter of instance {} is not finite", k / width + 1));
        }
        instances[k / width].push_back(meaning == DoubleMeaning::binary ? Gaussian(values[k])
                                                                        : Gaussian(shortest_decimal(values[k].real()),
                                                                                   shortest_decimal(values[k].imag())));
    }
    return instances;
}

/// Counts the roots of each instance, and keeps those that are wanted, in the author's unknowns.
std::vector<Instance> listed(std::vector<Instance> instances, const PolynomialSystem& system, RootFilter wanted) {
    const std::size_t unknowns = system.size() - system.reciprocals;
    for (Instance& instance : instances) {
        instance.counts = count_solutions(instance.solutions);
        keep_wanted(instance.solutions, wanted, unknowns);
        for (Solution& solution : instance.solutions) solution.point.resize(unknowns);
    }
    return instances;
}

}  // namespace

Sweep solve_table(const PolynomialSystem& system, const std::vector<ExactPoint>& instances, const Options& options,
                  const Platform& platform) {
    return run_job(options, platform, [&](const JobContext& context) {
        const JobContext job = context.with_checkpoint([&](ByteWriter& out) {
            write(out.put_text("sweep"), system);
            for (const ExactPoint& instance : instances) {
                for (const Gaussian& value : instance) write(out, value);
            }
            // The paths that a smaller budget gave up would be replayed as failures.
            if (options.budget != 1) out.put(options.budget);
        });
        auto [set_up, summary] = set_up_family(system, typical_magnitudes(instances), job);
        std::vector<Instance> solved =
            summary.merge(sweep(set_up.family, instances, WantedRoots::isolated, set_up.for_instances));
        withdraw_if_refuted(set_up, summary);
        return Sweep{listed(std::move(solved), system, options.roots), make_report(summary, job),
                     set_up.family.generic().root_count};
    });
}

Sweep solve_each(const System& system, std::span<const std::complex<double>> parameters, const Options& options) {
    const DefaultFloatingPoint environment;
    const std::vector<ExactPoint> instances =
        split_instances(parameters, parameter_count(system), DoubleMeaning::shortest_decimal);
    return solve_table(SystemAccess::polynomials(system), instances, options, {});
}

ParameterFamily make_family(const System& system, const std::vector<double>& typical, const Options& options) {
    return run_job(without_checkpoint(options), {}, [&](const JobContext& context) {
        const std::size_t count = parameter_count(system);
        const auto is_magnitude = [](double value) { return std::isnormal(value) && value > 0; };
        if (!typical.empty() && (typical.size() != count || !std::all_of(typical.begin(), typical.end(), is_magnitude)))
            throw InputError(fmt::format("the typical magnitudes must be {} positive numbers", count));
        return set_up_family(SystemAccess::polynomials(system), typical, context).value.family;
    });
}

DensityFamily make_family(const CoverageFamily& family, const Options& options) {
    refuse_family_options(options, "coverage");
    return run_job(without_checkpoint(options), {},
                   [&](const JobContext& context) { return DensityFamily::solve_generic(family, context).value; });
}

Sweep solve_instances(const ParameterFamily& family, std::span<const std::complex<double>> values, WantedRoots wanted,
                      const Options& options, DoubleMeaning meaning) {
    return run_job(options, {}, [&](const JobContext& context) {
        const std::vector<ExactPoint> instances = split_instances(values, family.parameter_count(), meaning);
        auto [solved, summary] = sweep(family, instances, wanted, context);
        return Sweep{listed(std::move(solved), family.system(), options.roots), make_report(summary, context),
                     family.generic().root_count};
    });
}

Placements solve_instances(const DensityFamily& family, std::span<const double> coefficients, const Options& options) {
    return run_job(options, {}, [&](const JobContext& context) {
        std::optional<DensityFamily> renewed;
        if (family.equations().was_cancelled())
            renewed = DensityFamily::solve_generic(family.description(), context).value;
        auto [placements, summary] = (renewed ? *renewed : family).solve(coefficients, context);
        placements.report = make_report(summary, context);
        return std::move(placements);
    });
}

struct ParametricSolver::State {
    System system;
    std::vector<double> typical;
    Options options;
    ParameterFamily family;
};

ParametricSolver::ParametricSolver(const System& system, const Options& options, const std::vector<double>& typical)
    : state_(std::make_shared<const State>(State{system, typical, options, make_family(system, typical, options)})) {}

int ParametricSolver::generic_root_count() const { return state_->family.generic().root_count; }

Sweep ParametricSolver::solve(std::span<const double> parameters) const {
    return solve(Point(parameters.begin(), parameters.end()));
}

Sweep ParametricSolver::solve(std::span<const std::complex<double>> parameters) const {
    const auto& [system, typical, options, family] = *state_;
    if (!family.was_cancelled()) return solve_instances(family, parameters, WantedRoots::isolated, options);
    return solve_instances(make_family(system, typical, options), parameters, WantedRoots::isolated, options);
}

struct CoverageSolver::State {
    Options options;
    DensityFamily family;
};

CoverageSolver::CoverageSolver(const CoverageFamily& family, const Options& options)
    : state_(std::make_shared<const State>(State{options, make_family(family, options)})) {}

Placements CoverageSolver::solve(std::span<const double> coefficients) const {
    return solve_instances(state_->family, coefficients, state_->options);
}

}  // namespace pathwarp
