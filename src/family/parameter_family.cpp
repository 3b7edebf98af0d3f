#include "family/parameter_family.hpp"

#include <algorithm>
#include <numeric>

#include "family/generic_count.hpp"
#include "family/move_instance.hpp"
#include "family/root_set.hpp"
#include "solve/nearness.hpp"

namespace pathwarp {
namespace {

struct BlockTuning {
    /// A block of instances has about this many paths. More keep a device busy for longer, and take more memory.
    static constexpr std::size_t kPaths = std::size_t{1} << 18U;
};

/// Proves the points where they are, since an engine that does not move them leaves the proof its usual work.
class StandingEngine : public Engine {
public:
    double track(PathChunk& chunk, const TrackSettings& /*settings*/) override {
        chunk.reports.assign(chunk.count(), {PathEnd::arrived, 0, 0});
        chunk.arrived.resize(chunk.count());
        std::iota(chunk.arrived.begin(), chunk.arrived.end(), 0U);
        return 0;
    }
    unsigned preferred_chunk_size() const override { return BlockTuning::kPaths; }
};

}  // namespace

ParameterFamily::ParameterFamily(ScaledFamily scaled, const JobContext& context)
    : scaled_(std::make_shared<const ScaledFamily>(std::move(scaled))) {
    if (scaled_->is_square())
        compiled_ =
            std::make_shared<CompiledHomotopy>(scaled_->homotopy_along_any_line(), context.platform().instruction_set);
}

ParameterFamily ParameterFamily::unsolved(PolynomialSystem system, std::vector<double> magnitudes,
                                          const JobContext& context) {
    // Every later stage depends on the generic values, so they come from the stream of the job itself.
    Random random = context.random();
    ExactPoint values = generic_values(magnitudes, random);
    ParameterFamily family(ScaledFamily(std::move(system), std::move(magnitudes), values), context);
    family.generic_ = {.values = std::move(values), .needs_fresh_solves = true, .allows_fresh_solve = true};
    return family;
}

Outcome<ParameterFamily> ParameterFamily::solve_generic(PolynomialSystem system, std::vector<double> magnitudes,
                                                        GenericSearch how, const JobContext& context) {
    magnitudes.resize(system.parameters.size(), 1);
    Outcome<ParameterFamily> outcome{unsolved(std::move(system), std::move(magnitudes), context)};
    ParameterFamily& family = outcome.value;
    if (!family.scaled().is_square()) return outcome;
    outcome.summary = family.solve(how, context);
    family.was_cancelled_ = context.is_cancelled();
    if (family.was_cancelled_) family.generic_ = {.values = std::move(family.generic_.values)};
    return outcome;
}

/// All generic instances have the same number of regular roots. Small or large parameters can bring them close together
/// or far out, so a survey is made with parameters of size 1, unless the coefficients may be meant for other sizes.
Summary ParameterFamily::solve(GenericSearch how, const JobContext& context) {
    Summary summary;
    LineTracker tracker = make_tracker();
    const auto solve_here = [&] {
        generic_ = summary.merge(solve_generic_instance(tracker, generic_.values, how, context));
    };
    const bool is_unit = std::ranges::all_of(scaled_->magnitudes(), [](double size) { return std::ilogb(size) == 0; });
    bool is_solved = true;
    if (is_unit || coefficient_span(system().equations) > kNearnessOfDoubles) {
        solve_here();
    } else if (auto plain = solve_plain_generic_instance(tracker, generic_.values, how, context)) {
        generic_ = summary.merge(std::move(*plain));
    } else {
        is_solved = false;
    }
    if (is_unit || (is_solved && !generic_.doubt) || context.is_cancelled()) return summary;

    const JobContext stage = context.stage("unit magnitudes");
    ParameterFamily unit = unsolved(system(), std::vector<double>(generic_.values.size(), 1), stage);
    summary += unit.solve(how, stage);
    if (context.is_cancelled()) return summary;
    if (!is_solved && unit.generic_.doubt) {
        solve_here();
        is_solved = true;
    }
    const auto merit = [](const GenericInstance& generic) { return std::pair(generic.roots.size(), !generic.doubt); };
    if (is_solved && merit(generic_) >= merit(unit.generic_)) return summary;
    std::optional<GenericInstance> moved = summary.merge(
        move_generic_instance(unit.scaled(), unit.generic_, tracker, generic_.values, stage.stage("move")));
    if (moved) {
        generic_ = std::move(*moved);
    } else {
        *this = std::move(unit);
    }
    return summary;
}

std::optional<ParameterFamily> ParameterFamily::restore(PolynomialSystem system, StartSolutions start,
                                                        const JobContext& context) {
    ParameterFamily family(
        ScaledFamily(std::move(system), std::move(start.magnitudes), start.generic.values, std::move(start.exponents)),
        context);
    if (!family.scaled().is_square()) return std::nullopt;
    family.generic_ = std::move(start.generic);
    const LineTracker tracker = family.make_tracker();
    Lines lines = tracker.no_lines();
    lines.add_line(family.generic_.values, family.generic_.values);
    lines.add_paths(family.roots());
    std::vector<std::uint64_t> paths(lines.path_count);
    std::iota(paths.begin(), paths.end(), 0);
    const PathOptions options = tracker.seeking_regular_roots();
    StandingEngine engine;
    std::optional<SettledPaths> proved =
        PathSolver(lines, options, context.platform().instruction_set, context, family.compiled_).settle(paths, engine);
    if (!proved) {
        family.was_cancelled_ = true;
        family.generic_ = {.values = std::move(family.generic_.values)};
        return family;
    }
    RootSet distinct;
    for (Endpoint& end : proved->ends) {
        if (end.kind == EndKind::regular) distinct.insert(std::move(end));
    }
    if (distinct.size() < paths.size()) return std::nullopt;
    if (context.options().verify) verify_root_count(family.scaled(), family.generic_, context);
    return family;
}

std::size_t ParameterFamily::block_size() const {
    return std::max<std::size_t>(1, BlockTuning::kPaths / std::max<std::size_t>(1, roots().size()));
}

}  // namespace pathwarp
