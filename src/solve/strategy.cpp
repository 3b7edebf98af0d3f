#include "solve/strategy.hpp"

#include <algorithm>

#include "algebra/limits.hpp"
#include "jobs/track_paths.hpp"
#include "kernels/cpu/cpu_engine.hpp"
#include "pathwarp/errors.hpp"
#include "solve/regenerate.hpp"
#include "start/multihomogeneous.hpp"
#include "start/polyhedral.hpp"
#include "start/total_degree.hpp"

namespace pathwarp {
namespace {

/// With more subsystems than this, only a start system that batches them keeps the lanes full.
constexpr int kMostSeparateSubsystems = 32;
/// Where this share of its paths arrive, no start system beats the total degree.
constexpr double kGoodYield = 0.5;
constexpr int kPilotPaths = 16;
constexpr int kFewPaths = 500;

/// Estimates work in units of one total-degree path to a regular root.
struct CostModel {
    double total_degree(double paths) const { return roots + std::max(0.0, paths - roots) * diverging_path; }
    double multihomogeneous(double paths) const { return 1.5 * total_degree(paths); }
    double polyhedral(double paths) const { return 1.5 * paths + 1.2 * total_degree(paths); }

    double roots;
    double diverging_path;
};

/// Works on a system with one factor in each equation.
class Planner {
public:
    Planner(FactoredSystem system, const VariableGroups& groups, const PathOptions& path_options, Run& run)
        : system_(std::move(system)), groups_(groups), path_options_(path_options), run_(run) {}

    std::vector<Endpoint> by_multihomogeneous() {
        run_.report.start_system = StartSystem::multihomogeneous;
        return track_paths(MultihomogeneousHomotopy(system_, assignments(), run_.random), path_options_, run_);
    }

    std::vector<Endpoint> by_polyhedral() {
        const std::optional<Subdivision> subdivision = find_cells([](double /*operations*/) { return false; });
        return subdivision ? by_polyhedral(*subdivision) : std::vector<Endpoint>();
    }

    /// `yield` is the share of total-degree paths that arrive. `compiled` is a solver for those paths, or null.
    std::vector<Endpoint> by_cheapest(double yield, double flops_per_path, const PathSolver* compiled) {
        const double bezout = system_.bezout_number().get_d();
        // Past a small height the host has to confirm each diverging path.
        const CostModel costs{yield * bezout, path_options_.caution.trusts_doubles() ? 3.0 : 100.0};
        const auto grouped_cost = [&] { return costs.multihomogeneous(assignments().count().get_d()); };
        const auto best = [&] { return std::min({costs.total_degree(bezout), grouped_cost(), 1.0 * limits::kPaths}); };
        // The search for cells runs about 4 times as slowly as the lanes. It may take half of what it could save.
        const auto is_over_budget = [&](double operations) {
            return operations > 1e7 &&
                   operations > std::min((best() - costs.polyhedral(costs.roots)) * flops_per_path / 8, 1e10);
        };
        if (const std::optional<Subdivision> subdivision = try_to_subdivide(is_over_budget)) {
            // It is also the safest: other starts have terms that the target lacks, which make a huge root look
            // infinite.
            const double paths = subdivision->mixed_volume().get_d();
            const bool is_small = paths <= kFewPaths && paths < bezout;
            if (is_small || costs.polyhedral(paths) < best()) return by_polyhedral(*subdivision);
        }
        if (grouped_cost() < costs.total_degree(bezout)) return by_multihomogeneous();
        return compiled != nullptr ? track_paths(*compiled, run_)
                                   : track_paths(TotalDegreeHomotopy(system_, run_.random), path_options_, run_);
    }

private:
    /// Found on first use, since a quick search for cells often settles the choice.
    const GroupAssignments& assignments() {
        if (assignments_) return *assignments_;
        const bool is_given = !groups_.empty() && (GroupAssignments::is_in_reach(groups_) ||
                                                   run_.options.start_system == StartSystem::multihomogeneous);
        return assignments_.emplace(system_.polynomials(), is_given ? groups_ : find_groups(system_.polynomials()));
    }

    std::optional<Subdivision> find_cells(const std::function<bool(double)>& is_over_budget) {
        const Stopwatch stopwatch(run_.statistics.starting_seconds);
        std::vector<Support> supports;
        for (const Polynomial* equation : system_.polynomials())
            supports.push_back(support_of(*equation, system_.size(), true));
        return subdivide(std::move(supports), run_.random,
                         [&](double operations) { return run_.is_cancelled() || is_over_budget(operations); });
    }

    std::optional<Subdivision> try_to_subdivide(const std::function<bool(double)>& is_over_budget) try {
        return find_cells(is_over_budget);
    } catch (const InputError&) {
        return std::nullopt;  // another start system may still do
    }

    std::vector<Endpoint> by_polyhedral(const Subdivision& subdivision) {
        run_.report.start_system = StartSystem::polyhedral;
        const PolyhedralHomotopy first_leg(subdivision, run_.random);
        std::vector<Point> starts;
        for (Endpoint& end : track_paths(first_leg, {.caution = path_options_.caution.with_generic_target()}, run_)) {
            if (end.kind == EndKind::regular) starts.push_back(std::move(end.point));
        }
        if (run_.is_cancelled()) return {};
        // A path counts once, although it has two legs.
        run_.report.paths.tracked -= starts.size();
        run_.statistics.regular_ends -= starts.size();
        return track_paths(CoefficientHomotopy(system_, subdivision, first_leg, std::move(starts)), path_options_,
                           run_);
    }

    FactoredSystem system_;
    const VariableGroups& groups_;
    const PathOptions& path_options_;
    Run& run_;
    std::optional<GroupAssignments> assignments_;
};

template <class Solve>
std::vector<Endpoint> for_each_subsystem(const FactoredSystem& system, const VariableGroups& groups,
                                         const PathOptions& path_options, Run& run, Solve solve) {
    std::vector<Endpoint> ends;
    for (std::uint64_t subsystem = 0; subsystem < system.subsystem_count() && !run.is_cancelled(); ++subsystem) {
        Planner planner(system.subsystem(subsystem), groups, path_options, run);
        for (Endpoint& end : solve(planner)) ends.emplace_back(std::move(end)).target = subsystem;
    }
    if (run.is_cancelled()) run.note_cancellation();
    return ends;
}

/// Tracks a few total-degree paths to see how many of them are wasted.
std::vector<Endpoint> find_ends_automatically(const FactoredSystem& system, const VariableGroups& groups,
                                              const PathOptions& path_options, Run& run) {
    const auto plan = [&](double yield, double flops_per_path, const PathSolver* compiled) {
        return for_each_subsystem(system, groups, path_options, run, [&](Planner& planner) {
            return planner.by_cheapest(yield, flops_per_path, compiled);
        });
    };
    const bool has_many_subsystems = system.subsystem_count() > kMostSeparateSubsystems;
    if (system.bezout_number() > limits::kPaths && !has_many_subsystems) return plan(0, 1e6, nullptr);

    const TotalDegreeHomotopy continuation(system, run.random);
    const PathSolver solver(continuation, path_options, run);
    if (continuation.path_count <= 2UL * kPilotPaths || has_many_subsystems) return track_paths(solver, run);
    std::vector<std::uint64_t> sample(kPilotPaths);
    for (std::uint64_t& path : sample)
        path = static_cast<std::uint64_t>(run.random.uniform() * static_cast<double>(continuation.path_count));
    const auto engine = make_cpu_engine(solver.program(), run.platform.instruction_set, run.options.cancel);
    const std::vector<EndKind> kinds = solver.survey(sample, *engine, 0);
    const double yield =
        run.agree_on(static_cast<double>(std::count(kinds.begin(), kinds.end(), EndKind::regular)) / kPilotPaths);
    if (yield >= (path_options.caution.trusts_doubles() ? kGoodYield : 1)) return track_paths(solver, run);
    const double flops_per_path = run.agree_on(kTypicalCycles * cycle_flops(solver.program()));
    return plan(yield, flops_per_path, system.subsystem_count() == 1 ? &solver : nullptr);
}

}  // namespace

std::vector<Endpoint> find_ends(const FactoredSystem& system, const VariableGroups& groups,
                                const PathOptions& path_options, Run& run) {
    if (checked_path_count(system.subsystem_count()) == 0) return {};
    const StartSystem chosen = run.options.start_system;
    if (chosen != StartSystem::automatic) run.report.start_system = chosen;
    switch (chosen) {
        case StartSystem::total_degree: return track_paths(TotalDegreeHomotopy(system, run.random), path_options, run);
        case StartSystem::regeneration: return regenerate(system, path_options, run);
        case StartSystem::multihomogeneous:
            return for_each_subsystem(system, groups, path_options, run,
                                      [](Planner& planner) { return planner.by_multihomogeneous(); });
        case StartSystem::polyhedral:
            return for_each_subsystem(system, groups, path_options, run,
                                      [](Planner& planner) { return planner.by_polyhedral(); });
        case StartSystem::automatic: break;
    }
    return find_ends_automatically(system, groups, path_options, run);
}

}  // namespace pathwarp
