#include "family/parameter_family.hpp"

#include <algorithm>
#include <numeric>

#include "family/generic_count.hpp"
#include "family/nearness.hpp"
#include "family/root_set.hpp"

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

Outcome<ParameterFamily> ParameterFamily::solve_generic(PolynomialSystem system, std::vector<double> magnitudes,
                                                        GenericSearch how, const JobContext& context) {
    magnitudes.resize(system.parameters.size(), 1);
    Outcome<ParameterFamily> outcome = solve_at(system, magnitudes, how, context);
    const GenericInstance& scaled = outcome.value.generic_;
    if (!outcome.value.scaled().is_square() || context.is_cancelled() || scaled.is_solved_in_full ||
        scaled.completeness != Completeness::numerical)
        return outcome;
    const bool is_scaled = std::ranges::any_of(magnitudes, [](double magnitude) { return std::ilogb(magnitude) != 0; });
    if (!has_wide_parameters(system, magnitudes) && !(scaled.has_wide_coefficients && is_scaled)) return outcome;

    // All generic instances have the same number of regular roots, and doubles are likelier to reach them at this size.
    std::ranges::fill(magnitudes, 1);
    ParameterFamily plain = outcome.summary.merge(
        solve_at(std::move(system), std::move(magnitudes), how, context.stage("unit magnitudes")));
    const auto merit = [](const GenericInstance& generic) { return std::pair(generic.roots.size(), !generic.doubt); };
    if (plain.was_cancelled() || merit(plain.generic_) > merit(scaled)) outcome.value = std::move(plain);
    return outcome;
}

Outcome<ParameterFamily> ParameterFamily::solve_at(PolynomialSystem system, std::vector<double> magnitudes,
                                                   GenericSearch how, const JobContext& context) {
    // Every later stage depends on the generic values, so they come from the stream of the job itself.
    Random random = context.random();
    ExactPoint values = generic_values(magnitudes, random);
    Outcome<ParameterFamily> outcome{{ScaledFamily(std::move(system), std::move(magnitudes), values), context}};
    ParameterFamily& family = outcome.value;
    if (!family.scaled().is_square()) {
        family.generic_ = {.values = std::move(values), .needs_fresh_solves = true, .allows_fresh_solve = true};
        return outcome;
    }
    LineTracker tracker = family.make_tracker();
    family.generic_ = outcome.summary.merge(solve_generic_instance(tracker, values, how, context));
    family.was_cancelled_ = context.is_cancelled();
    if (family.was_cancelled_) family.generic_ = {.values = std::move(values)};
    return outcome;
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
