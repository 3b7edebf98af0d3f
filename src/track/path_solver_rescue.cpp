// The part of PathSolver that takes over the paths that an engine has left in doubt, the cheapest means first.
#include <tbb/parallel_for.h>

#include <algorithm>

#include "certify/precise_certifier.hpp"
#include "endgame/divergence.hpp"
#include "endgame/lane_rescue.hpp"
#include "track/path_solver.hpp"

namespace pathwarp {
namespace {

/// An allowance is looked at between waves of paths, so that the result does not depend on the threads.
struct WaveTuning {
    /// A wave has this many paths for the lanes, or the second number for MPFR. More fill more lanes and threads, and
    /// overrun the allowance further.
    static constexpr std::size_t kLanePaths = 64;
    static constexpr std::size_t kHostPaths = 4;
    /// Besides its evaluations and solves, a cycle takes about this many operations for each unknown.
    static constexpr double kStepFlops = 150;
};

/// Calls settle(k) for each place of the list at once, and keeps the paths for which that gives false.
template <class Settle>
void remove_settled(std::vector<unsigned>& doubtful, Settle settle) {
    std::vector<char> is_settled(doubtful.size());
    tbb::parallel_for(
        std::size_t{0}, doubtful.size(), [&](std::size_t k) { is_settled[k] = settle(k) ? 1 : 0; },
        tbb::simple_partitioner());
    std::size_t kept = 0;
    for (std::size_t k = 0; k < doubtful.size(); ++k) {
        if (is_settled[k] == 0) doubtful[kept++] = doubtful[k];
    }
    doubtful.resize(kept);
}

/// Proves a root again with more bits if it may satisfy other equations. Those bits may show a smaller coordinate.
void sharpen(Endpoint& end, ExactPoint& root, const PreciseCertifier& certifier, bool is_real,
             const PathOptions& options) {
    for (int bits = 0; (bits = options.caution.coincidence_bits(root)) > accurate_bits(end);) {
        end.point = nearest_point(root);
        if (!options.needs_exact || !options.needs_exact(end)) return;
        const Proof sharper = certifier.prove(root, is_real, PreciseCertifier::precision_for(bits));
        if (!sharper.holds) return;
        end.proof = sharper;
    }
}

}  // namespace

bool PathSolver::must_confirm_poles() const {
    const Caution& caution = path_options_.caution;
    return caution.allows_divergence && !caution.trusts_growth() && !path_options_.is_counted;
}

RescueTask PathSolver::rescue_task(Batch& batch, unsigned index, TrackingPass pass) const {
    Endpoint& end = batch.ends[index];
    const PathReport& report = batch.chunk.reports[index];
    ExactPoint start = continuation_.exact_start(end.path);
    if (start.empty()) {
        Point rounded(size_);
        continuation_.start(end.path, rounded);
        start = exact_point(rounded);
    }
    RescueTask task{.program = program(),
                    .start = std::move(start),
                    .parameters = parameters_of(batch, index),
                    .caution = path_options_.caution,
                    .is_target_real = batch.is_real[batch.chunk.instances[index]] != 0,
                    .milestone = point_of(batch, index),
                    // A supposed root has replaced the last milestone.
                    .milestone_depth = report.end == PathEnd::arrived ? 0 : report.depth,
                    .must_confirm_poles = must_confirm_poles(),
                    .cancel = context_.cancel_flag(),
                    .allowance = path_options_.allowance,
                    .cycle_flops = compiled_->flops_per_cycle() + WaveTuning::kStepFlops * size_};
    task.caution.tightenings += pass == TrackingPass::tight_in_engine || pass == TrackingPass::tight_on_host ? 1 : 0;
    const PreciseCertifier certifier(compiled_->target(), task.parameters);
    task.is_regular_root = [this, &end, certifier, is_real = task.is_target_real](ExactPoint& x) {
        end.proof = certifier.prove(x, is_real, path_options_.caution.proof_bits());
        if (end.proof.holds) sharpen(end, x, certifier, is_real, path_options_);
        return end.proof.holds;
    };
    task.may_vanish_near = [certifier](const ExactPoint& x, int bits) { return certifier.may_vanish_near(x, bits); };
    if (continuation_.homotopy.allows_complex_time())
        task.complex_time_program = [this]() -> const Program& { return compiled_->complex_time_program(); };
    return task;
}

void PathSolver::record(Batch& batch, unsigned index, Rescue rescue) const {
    Endpoint& end = batch.ends[index];
    end.kind = rescue.kind;
    end.reason = rescue.reason;
    end.winding = rescue.winding;
    const int bits = std::max(rescue.accurate_bits, path_options_.caution.singular_bits());
    if (end.kind == EndKind::singular) end.proof = {.radius = singular_radius(bits)};
    if (end.kind != EndKind::regular && end.kind != EndKind::singular) return;
    end.exact = std::move(rescue.point);
    end.point = nearest_point(end.exact);
    // A root that no double holds can neither be compared with the others nor reported.
    if (!std::ranges::all_of(end.point, [](std::complex<double> x) { return std::isfinite(std::abs(x)); })) {
        end = {.path = end.path,
               .target = end.target,
               .kind = EndKind::failed,
               .reason = PathEnd::diverged,
               .rescued = true,
               .proof = {},
               .point = {},
               .exact = {}};
        return;
    }
    end.proof.residual =
        PreciseCertifier(compiled_->target(), parameters_of(batch, index)).residual(exact_point(end.point));
}

bool PathSolver::prove_in_arb(Batch& batch, unsigned index) const {
    if (batch.ends[index].reason != PathEnd::arrived || context_.is_cancelled()) return false;
    ExactPoint point = exact_point(point_of(batch, index));
    if (!rescue_task(batch, index, TrackingPass::first).is_regular_root(point)) return false;
    record(batch, index, {.kind = EndKind::regular, .reason = PathEnd::arrived, .point = std::move(point)});
    return true;
}

void PathSolver::settle_divergence(Batch& batch, std::vector<unsigned>& doubtful) const {
    const std::vector<std::optional<PathEnd>> reasons =
        confirm_divergence({program(), batch.chunk, batch.parameter_tails, path_options_.caution, instruction_set_,
                            context_.cancel_flag()},
                           doubtful);
    remove_settled(doubtful, [&](std::size_t k) {
        if (!reasons[k]) return false;
        record(batch, doubtful[k], {.kind = EndKind::diverged, .reason = *reasons[k]});
        return batch.ends[doubtful[k]].rescued = true;
    });
}

void PathSolver::settle_in_lanes(Batch& batch, std::vector<unsigned>& doubtful, TrackingPass pass) const {
    std::vector<RescueTask> tasks;
    tasks.reserve(doubtful.size());
    for (const unsigned index : doubtful) tasks.push_back(rescue_task(batch, index, pass));
    // While roots are missing from the count, only the last resort takes growth for an answer.
    const LaneRescueOptions options{.instruction_set = instruction_set_,
                                    .may_take_quad_doubles = effort() >= Effort::quad_doubles,
                                    .seeks_singular_ends = path_options_.seeks_singular_ends,
                                    .is_final = effort() == Effort::full || !path_options_.is_counted};
    std::vector<std::optional<Rescue>> rescues = rescue_in_lanes(tasks, options);
    remove_settled(doubtful, [&](std::size_t k) {
        if (rescues[k]) record(batch, doubtful[k], std::move(*rescues[k]));
        return rescues[k].has_value();
    });
}

void PathSolver::settle_alone(Batch& batch, std::span<const unsigned> doubtful, TrackingPass pass) const {
    Allowance* const shared = path_options_.allowance;
    const std::size_t wave = shared == nullptr ? doubtful.size() : WaveTuning::kHostPaths;
    for (std::size_t first = 0; first < doubtful.size(); first += wave) {
        const std::size_t count = std::min(wave, doubtful.size() - first);
        const double share = shared == nullptr ? HUGE_VAL : shared->left() / static_cast<double>(count);
        const auto settle = [&](std::size_t k) {
            if (context_.is_cancelled()) return;
            RescueTask task = rescue_task(batch, doubtful[k], pass);
            Allowance own(share);
            task.allowance = &own;
            record(batch, doubtful[k], rescue_path(task, batch.chunk.reports[doubtful[k]].end));
            if (shared != nullptr) shared->spend(own.spent());
        };
        tbb::parallel_for(first, first + count, settle, tbb::simple_partitioner());
    }
}

void PathSolver::rescue_wave(Batch& batch, std::vector<unsigned> doubtful, TrackingPass pass) const {
    const Effort effort = this->effort();
    // Paths that have collided twice are not left to the lanes again.
    if (pass < TrackingPass::on_host && !is_spent(path_options_.allowance)) {
        if (path_options_.confirms_divergence && path_options_.caution.trusts_growth())
            settle_divergence(batch, doubtful);
        if (effort > Effort::doubles) settle_in_lanes(batch, doubtful, pass);
    }
    if (effort == Effort::full && !is_spent(path_options_.allowance)) return settle_alone(batch, doubtful, pass);
    for (const unsigned index : doubtful) {
        Endpoint& end = batch.ends[index];
        const auto point = point_of(batch, index);
        end.point.assign(point.begin(), point.end());
        end.kind = effort == Effort::full ? EndKind::failed : EndKind::open;
        if (effort == Effort::full) end.reason = PathEnd::exhausted;
    }
}

void PathSolver::rescue(Batch& batch, std::vector<unsigned> doubtful, TrackingPass pass) const {
    remove_settled(doubtful, [&](std::size_t k) { return prove_in_arb(batch, doubtful[k]); });
    for (const unsigned index : doubtful) batch.ends[index].rescued = effort() > Effort::doubles;
    const bool is_limited = path_options_.allowance != nullptr && effort() > Effort::doubles;
    const std::size_t wave = is_limited ? WaveTuning::kLanePaths : doubtful.size();
    for (std::size_t first = 0; first < doubtful.size(); first += wave) {
        const auto paths = std::span(doubtful).subspan(first, std::min(wave, doubtful.size() - first));
        rescue_wave(batch, {paths.begin(), paths.end()}, pass);
    }
}

}  // namespace pathwarp
