#include "family/parameter_family.hpp"

#include <algorithm>
#include <numeric>

#include "family/generic_count.hpp"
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

ParameterFamily::ParameterFamily(ScaledFamily scaled, GenericInstance generic, const JobContext& context)
    : scaled_(std::make_shared<const ScaledFamily>(std::move(scaled))), generic_(std::move(generic)) {
    if (scaled_->is_square())
        compiled_ =
            std::make_shared<CompiledHomotopy>(scaled_->homotopy_along_any_line(), context.platform().instruction_set);
}

ParameterFamily ParameterFamily::with_generic(GenericInstance generic, ExactPoint constants) const {
    ParameterFamily family = *this;
    family.generic_ = std::move(generic);
    family.constants_ = std::move(constants);
    return family;
}

ParameterFamily ParameterFamily::cancelled() const {
    ParameterFamily family = with_generic({.values = generic_.values}, constants_);
    family.was_cancelled_ = true;
    return family;
}

StartSolutions ParameterFamily::start_solutions() const {
    return {system(), constants_, scaled_->magnitudes(), scaled_->exponents(), generic_};
}

std::optional<ParameterFamily> ParameterFamily::restore(StartSolutions start, const JobContext& context) {
    ScaledFamily scaled(std::move(start.system), std::move(start.magnitudes), start.generic.values,
                        std::move(start.exponents));
    if (!scaled.is_square()) return std::nullopt;
    ParameterFamily family(std::move(scaled), std::move(start.generic), context);
    family.constants_ = std::move(start.constants);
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
    if (!proved) return family.cancelled();
    RootSet distinct;
    for (Endpoint& end : proved->ends) {
        if (end.kind == EndKind::regular) distinct.insert(std::move(end));
    }
    if (distinct.size() < paths.size()) return std::nullopt;
    if (context.options().verify) verify_root_count(family.scaled(), family.generic_, family.constants_, context);
    return family;
}

std::size_t ParameterFamily::block_size() const {
    return std::max<std::size_t>(1, BlockTuning::kPaths / std::max<std::size_t>(1, roots().size()));
}

}  // namespace pathwarp
