#include "endgame/rescue.hpp"

#include <optional>

#include "endgame/cauchy.hpp"
#include "endgame/tuning.hpp"

namespace pathwarp {
namespace {

/// One precision's attempt at a path. When it fails, the result holds the milestone for the next to start from.
template <class Real>
class Attempt {
public:
    Attempt(const RescueTask& task, Rescue start, int tightenings = 0)
        : task_(task),
          store_(task.program, task.parameters),
          machine_(store_),
          settings_(task.caution.settings_after(start.reason, start.depth, kPrecisionBits<Real>)),
          state_(std::move(start)) {
        for (int i = 0; i < tightenings; ++i) settings_ = tightened(settings_);
    }

    Rescue run() {
        // The reason is still that of a lower precision, and must not pass for this one's.
        if (task_.must_stop()) return state_;
        if (follow()) return state_;
        if (!has_passed_milestone_ && state_.depth > 0) {  // The point was on a path of the rounded system only.
            state_ = {.point = task_.start};
            if (follow()) return state_;
        }
        if (state_.reason == PathEnd::arrived) {  // Newton's method can seem to converge at a singular root.
            settings_.may_arrive = false;
            if (follow()) return state_;
        }
        if (task_.caution.believes_divergence(state_.reason, state_.depth, extent(), kPrecisionBits<Real>)) {
            state_.kind = EndKind::diverged;
        } else if (precision_limit_) {
            state_.point = precision_limit_->point;
            state_.depth = precision_limit_->depth;
        }
        return state_;
    }

private:
    double extent() const {
        double largest = 0;
        for (const Gaussian& x : state_.point) largest = std::max(largest, std::abs(nearest_complex(x)));
        return largest;
    }

    /// Tracks from the last milestone; true if that finds a root.
    bool follow() {
        machine_.load(state_.point);
        Tracker tracker(machine_, settings_);
        tracker.start(true, Real(state_.depth), Real(std::max(state_.depth, kFirstMilestone)));
        while (!tracker.has_ended() && !task_.must_stop()) {
            tracker.cycle();
            task_.charge(1, HostMachine<Real>::kPrice);
            state_.reason = static_cast<PathEnd>(to_double(tracker.end()));
            if (!tracker.has_point_to_save()) continue;
            if (state_.reason == PathEnd::arrived) return accept_regular(machine_.exact_point());
            has_passed_milestone_ = true;
            state_.point = machine_.exact_point();
            state_.depth = to_double(tracker.depth());
            if (!tracker.grows() && !precision_limit_ && state_.depth > kFirstMilestone && circle()) return true;
        }
        return false;
    }

    bool accept_regular(ExactPoint point) {
        if (!task_.is_regular_root(point)) return false;
        state_.kind = EndKind::regular;
        state_.point = std::move(point);
        return true;
    }

    bool circle() {
        if (!task_.complex_time_program || state_.depth <= last_circle_) return false;
        last_circle_ = state_.depth;
        const int bits = std::max(task_.caution.singular_bits(), kPrecisionBits<Real> / CauchyTuning::kAccuracyDivisor);
        CauchyEstimate estimate{.status = CauchyEstimate::Status::needs_precision};
        if (bits + CauchyTuning::kSpareBits <= kPrecisionBits<Real>) {
            CauchyLoop<Real> loop(task_, settings_, std::ldexp(1.0, -bits));
            estimate = loop.estimate(state_.point, state_.depth);
        }
        if (estimate.status == CauchyEstimate::Status::needs_precision) precision_limit_ = state_;
        if (estimate.status != CauchyEstimate::Status::found) return false;
        if (estimate.winding == 1 && accept_regular(estimate.point)) return true;
        if (!task_.may_vanish_near(estimate.point, bits - CauchyTuning::kVanishingSlackBits)) return false;
        state_.kind = EndKind::singular;
        state_.point = std::move(estimate.point);
        state_.winding = estimate.winding;
        return true;
    }

    const RescueTask& task_;
    HostStore<Real> store_;
    HostMachine<Real> machine_;
    TrackSettings settings_;
    Rescue state_;
    bool has_passed_milestone_ = false;
    double last_circle_ = 0;
    /// The next precision starts from the first milestone at which a circle lacked precision.
    std::optional<Rescue> precision_limit_;
};

}  // namespace

Rescue rescue_path(const RescueTask& task, PathEnd reason) {
    const double depth = task.milestone_depth;
    ExactPoint point = depth > 0 ? exact_point(task.milestone) : task.start;
    Rescue state = Attempt<dd_real>(task, {.reason = reason, .point = std::move(point), .depth = depth}).run();
    // A stall may come from a step that was too long, and not from rounding.
    const auto extra_tightenings = [&] { return state.reason == PathEnd::stalled ? 1 : 0; };
    if (state.kind == EndKind::failed && extra_tightenings() > 0) state = Attempt<dd_real>(task, state, 1).run();
    if (state.kind == EndKind::failed) state = Attempt<BigFloat<256>>(task, state).run();
    if (state.kind == EndKind::failed) state = Attempt<BigFloat<1024>>(task, state, 2 * extra_tightenings()).run();
    if (state.kind == EndKind::diverged && task.must_confirm_poles) state.kind = EndKind::failed;
    if (state.kind == EndKind::failed && is_spent(task.allowance)) state.reason = PathEnd::exhausted;
    return state;
}

}  // namespace pathwarp
