// The part of PathSolver that tracks in floats first. Only a proof in doubles lets such a path stand.
#include <algorithm>

#include "track/path_solver.hpp"

namespace pathwarp {
namespace {

struct FloatChoiceTuning {
    /// A stage with fewer paths than this would not fill the lanes.
    static constexpr std::uint64_t kFewestPaths = 48;
    /// A stage with at least this many paths tries floats on the second number of them first. A smaller one takes
    /// them untried, since they waste at most half of its time.
    static constexpr std::uint64_t kPathsThatRepayTrial = 2048;
    static constexpr std::uint64_t kTrialPaths = 48;
    /// Floats pay if they bring this share of the paths to a proved root. They are nearly twice as fast on a CPU, and
    /// the paths that they lose are the longer ones.
    static constexpr double kLeastYield = 0.7;
};

}  // namespace

void PathSolver::track_in_floats(Batch& batch, Engine& engine, Statistics& statistics) const {
    PathChunk& chunk = batch.chunk;
    const Point starts = chunk.points;
    const TrackSettings usual = settings(TrackingPass::first);
    track(batch, engine, for_floats(usual), statistics);
    chunk.chosen.resize(chunk.count());
    for (unsigned index = 0; index < chunk.count(); ++index) chunk.chosen[index] = chunk.has_arrived(index) ? 1 : 0;
    track(batch, engine, for_finishing(usual), statistics);
    prove_arrivals(batch, statistics);
    for (unsigned index = 0; index < chunk.count(); ++index) {
        Proof& proof = batch.ends[index].proof;
        chunk.chosen[index] = proof.holds ? 0 : 1;
        statistics.float_ends += proof.holds ? 1 : 0;
        if (proof.holds) continue;
        proof = {};
        const std::ptrdiff_t first = std::ptrdiff_t{index} * size_;
        std::copy_n(starts.begin() + first, size_, chunk.points.begin() + first);
    }
}

bool PathSolver::do_floats_pay() const {
    const std::uint64_t count = continuation_.path_count;
    if (!path_options_.tries_floats || path_options_.caution.tightenings > 0 || count < FloatChoiceTuning::kFewestPaths)
        return false;
    if (count < FloatChoiceTuning::kPathsThatRepayTrial) return true;
    Random random(count);
    std::vector<std::uint64_t> paths(FloatChoiceTuning::kTrialPaths);
    for (std::uint64_t& path : paths) path = static_cast<std::uint64_t>(random.uniform() * static_cast<double>(count));
    Batch batch = load(paths);
    Statistics trial;
    track_in_floats(batch, host_engine(), trial);
    return static_cast<double>(trial.float_ends) >= FloatChoiceTuning::kLeastYield * static_cast<double>(paths.size());
}

}  // namespace pathwarp
