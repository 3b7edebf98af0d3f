#include "pathwarp/solve.hpp"

#include "algebra/excluded_factors.hpp"
#include "api/components.hpp"
#include "api/entry.hpp"
#include "api/family_set_up.hpp"
#include "api/operations.hpp"
#include "api/system_access.hpp"
#include "jobs/records.hpp"
#include "solve/listing.hpp"
#include "solve/rounded_coefficients.hpp"
#include "solve/solve_system.hpp"

namespace pathwarp {

ThreadShare thread_share(const Options& options, const Platform& platform) {
    const int wanted = wanted_threads(options, platform.local_processes());
    return {wanted, std::min(wanted, usable_cores())};
}

Solutions solve_with_reciprocals(const PolynomialSystem& system, const Options& options, const Platform& platform) {
    refuse_family_options(options, "a single system");
    return run_job(options, platform, [&](const JobContext& context) {
        const JobContext job = context.with_checkpoint([&](ByteWriter& out) { write(out.put_text("solve"), system); });
        Solutions found{system.variables, {}, system.warnings, {}};
        Summary summary;
        if (options.components) {
            Decomposition parts = summary.merge(decompose(without_excluded_factors(system), job));
            found.solutions = std::move(parts.solutions);
            found.components = summary.merge(describe_components(std::move(parts)));
        } else {
            found.solutions = summary.merge(solve_system(without_excluded_factors(system), job));
        }
        found.report = make_report(summary, job);
        found.dimension = summary.dimension;
        found.counts = count_solutions(found.solutions);
        keep_wanted(found.solutions, options.roots, system.size() - system.reciprocals);
        return found;
    });
}

Solutions solve(const PolynomialSystem& system, const Options& options, const Platform& platform) {
    Solutions found = solve_with_reciprocals(system, options, platform);
    found.variables = system.own_variables();
    for (Solution& solution : found.solutions) solution.point.resize(found.variables.size());
    return found;
}

RootCounts bound_roots(const PolynomialSystem& system, int threads) {
    return run_job({.threads = threads}, {}, [&](const JobContext& /*context*/) {
        return count_roots(with_rounded_coefficients(without_excluded_factors(system)));
    });
}

Solutions solve(const System& system, const Options& options) {
    if (!system.parameters().empty()) throw InputError("a system with parameters needs a ParametricSolver");
    return solve(SystemAccess::polynomials(system), options, {});
}

Solutions solve(const std::string& text, const Options& options) {
    return solve(System::parse_for(text, {}, {}, options.components), options);
}

}  // namespace pathwarp
