#include "family/parameter_family.hpp"

#include <algorithm>
#include <numeric>

#include "family/free_constants.hpp"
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

/// Small or large numbers can bring roots close together or far out, where a survey loses them. Paths from an instance
/// whose numbers have the size 1 reach them far more surely.
Summary ParameterFamily::solve(GenericSearch how, const JobContext& context) {
    Summary summary;
    bool is_solved = false;
    if (LineTracker tracker = make_tracker();
        auto plain = solve_plain_generic_instance(tracker, generic_.values, how, context)) {
        generic_ = summary.merge(std::move(*plain));
        is_solved = true;
    }
    const auto is_done = [&] { return (is_solved && !generic_.doubt) || context.is_cancelled(); };
    if (is_done()) return summary;

    std::optional<ParameterFamily> freed = summary.merge(solved_with_free_constants(context.stage("free constants")));
    if (freed && (freed->wider_ || !freed->generic_.doubt)) {
        *this = std::move(*freed);
        return summary;
    }
    const bool is_unit = std::ranges::all_of(scaled_->magnitudes(), [](double size) { return std::ilogb(size) == 0; });
    const auto solve_at_own_sizes = [&] {
        if (!std::exchange(is_solved, true)) summary += solve_directly(context.stage("own magnitudes"));
    };
    const auto consider = [&](ParameterFamily other) {
        const auto merit = [](const GenericInstance& next) { return std::pair(next.roots.size(), !next.doubt); };
        if (!std::exchange(is_solved, true) || merit(other.generic_) > merit(generic_)) *this = std::move(other);
    };
    // Coefficients of very different sizes may be meant for the sizes that the parameters have.
    if (is_unit || coefficient_span(system().equations) > kNearnessOfDoubles) solve_at_own_sizes();
    if (!is_unit && !is_done()) {
        ParameterFamily unit = summary.merge(solved_at_unit_sizes(context.stage("unit magnitudes")));
        if (unit.generic_.doubt) solve_at_own_sizes();
        consider(std::move(unit));
    }
    if (freed) consider(std::move(*freed));
    return summary;
}

Summary ParameterFamily::solve_directly(const JobContext& context) {
    LineTracker tracker = make_tracker();
    Summary summary;
    generic_ = summary.merge(solve_generic_instance(tracker, generic_.values, context));
    return summary;
}

Outcome<ParameterFamily> ParameterFamily::solved_at_unit_sizes(const JobContext& context) const {
    ParameterFamily unit = unsolved(system(), std::vector<double>(generic_.values.size(), 1), context);
    Summary summary = unit.solve_directly(context);
    LineTracker tracker = make_tracker();
    auto [roots, needs_more_bits] =
        summary.merge(move_roots(unit.scaled(), unit.generic_, tracker, generic_.values, context));
    if (needs_more_bits) return {std::move(unit), std::move(summary)};
    ParameterFamily moved = *this;
    moved.generic_ =
        summary.merge(with_moved_roots(unit.generic_, std::move(roots), tracker, generic_.values, context));
    return {moved.roots().size() < unit.roots().size() ? std::move(unit) : std::move(moved), std::move(summary)};
}

/// The wider family has at least as many regular roots, so this one has them all if every path arrives.
Outcome<std::optional<ParameterFamily>> ParameterFamily::solved_with_free_constants(const JobContext& context) const {
    const std::optional<FreedFamily> freed = free_constants(system(), context);
    if (!freed) return {};
    ParameterFamily wider = unsolved(freed->system, std::vector<double>(freed->system.parameters.size(), 1), context);
    Summary summary = wider.solve_directly(context);
    if (wider.generic_.needs_fresh_solves) return {std::nullopt, {.statistics = summary.statistics}};
    ExactPoint values = generic_.values;
    std::vector<double> magnitudes = scaled_->magnitudes();
    for (const Gaussian& constant : freed->constants) {
        values.push_back(constant);
        magnitudes.push_back(std::abs(nearest_complex(constant)));
    }
    const ParameterFamily in_own_scales({freed->system, std::move(magnitudes), values, scaled_->exponents()}, context);
    LineTracker wider_tracker = in_own_scales.make_tracker();
    auto [roots, needs_more_bits] =
        summary.merge(move_roots(wider.scaled(), wider.generic_, wider_tracker, values, context));
    LineTracker tracker = make_tracker();
    ParameterFamily moved = *this;
    moved.generic_ =
        summary.merge(with_moved_roots(wider.generic_, std::move(roots), tracker, generic_.values, context));
    GenericInstance& own = moved.generic_;
    const GenericCounts counts =
        judge_special_instance(scaled(), own, wider.roots().size(), context.stage("own constants"));
    if (counts.isolated > counts.regular) return {std::nullopt, {.statistics = summary.statistics}};
    const std::size_t needed = counts.regular.value_or(wider.roots().size());
    if (counts.regular) own.doubt = doubt_by_count(own.roots.size(), needed);
    if (!counts.regular && own.roots.size() < needed) own.doubt = {Doubt::WeakDivergence{}};
    summary.paths.non_isolated =
        own.is_known_to_have_curve ? std::max<std::uint64_t>(summary.paths.non_isolated, 1) : 0;
    if (needs_more_bits && needed == wider.roots().size() && !wider.generic_.doubt) {
        own.root_count = wider.generic_.root_count;
        wider.generic_.is_all_regular = own.is_all_regular;
        wider.generic_.is_known_to_have_curve = own.is_known_to_have_curve;
        moved.wider_ = std::make_shared<const Wider>(Wider{std::move(wider), freed->constants});
    } else if (own.doubt) {
        summary = {.statistics = summary.statistics};
    }
    return {std::move(moved), std::move(summary)};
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
