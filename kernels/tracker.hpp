// The lockstep tracker. Every lane runs the same cycle, a prediction and two Newton steps, under masks.
#pragma once

#include "kernels/path_state.hpp"
#include "kernels/predictor.hpp"
#include "kernels/tracker_tuning.hpp"

namespace pathwarp {

// A Machine holds the lanes' numbers and does the linear algebra:
//   kIsLarge                   whether its code should appear only once
//   owned()                    how many coordinates this thread holds
//   point(i), difference(k, i) the iterate and the predictor's memory
//   scale(i), weight(i)        the squared length against which coordinate i is measured, and its reciprocal
//   set_time(depth, at_end)    s = exp(-depth), or 0
//   linearize(with_tangent)    makes correction(i) = (dH/dx)^-1 H, and tangent(i) = dx/d(depth)
//   volume()                   |det dH/dx|^2 of the last linearisation, with rows and columns of length 1
//   total(v), largest(v), any  reductions over the threads that share a path
// All lengths below are squared.
template <class Machine, class Settings = TrackSettings>
class Tracker {
public:
    using Real = typename Machine::Real;
    using Mask = decltype(Real() < Real());

    PATHWARP_INLINE Tracker(Machine& machine, const Settings& settings) : machine_(machine), settings_(settings) {}

    /// Begins paths at the machine's point.
    PATHWARP_INLINE void start(const Mask& lanes, const Real& depth, const Real& first_milestone) {
        PATHWARP_UNROLL
        for (int i = 0; i < machine_.owned(); ++i) {
            PATHWARP_UNROLL
            for (int k = 0; k < kDifferences; ++k) assign_where(lanes, machine_.difference(k, i), machine_.point(i));
        }
        predictor_.restart(lanes);
        assign_where(lanes, depth_, depth);
        assign_where(lanes, milestone_, first_milestone);
        assign_where(lanes, end_, code(PathEnd::running));
        assign_where(lanes, step_, Real(settings_.starts_at_end ? 1.0 : 0.0));
        assign_where(lanes, cycles_, Real(0.0));
        assign_where(lanes, rejections_, Real(0.0));
        assign_where(lanes, growth_, Real(0.0));
        assign_where(lanes, steadiness_, Real(0.0));
        assign_where(lanes, arrival_bar_, depth);
        arriving_ = settings_.starts_at_end ? arriving_ | lanes : arriving_ & !lanes;
        checking_ = checking_ & !lanes;
        repeating_ = repeating_ | lanes;
    }

    /// Tries one step. Afterwards the driver saves the machine's point where has_point_to_save() holds, and refills
    /// the lanes where has_ended() does.
    PATHWARP_INLINE void cycle() {
        predictor_.predict(machine_, !repeating_, step_, arriving_);
        const Mask aims_at_milestone = step_ >= milestone_ - depth_;
        const Real next_depth = select(aims_at_milestone, milestone_, depth_ + step_);
        machine_.set_time(next_depth, arriving_);
        const Real last_second = second_;
        const Mask is_sensitive = correct();

        const bool checks_all = settings_.clearance > 0;
        const Mask is_crowded = checks_all ? has_close_neighbour(last_second) : Mask(false);
        const Mask is_at_end = arriving_ & (second_ <= square(settings_.arrival_accuracy));
        const Mask converges =
            (!(is_crowded | (is_at_end & is_sensitive & Mask(settings_.needs_steady_arrival)))) &
            (first_ <= square(StepTuning::kTolerance * settings_.predictor_error)) &
            ((!checking_) | falls(last_second, first_, settings_.checked_contraction * StepTuning::kTolerance)) &
            (falls(first_, second_, settings_.contraction * StepTuning::kTolerance) |
             (Mask(settings_.has_rough_start) & (step_ <= Real(0.0))));
        // Where paths run close together, two corrections can shrink and still leave the point between the paths.
        // The Jacobian then changes much between them, and another cycle has to show that Newton's method goes on.
        const Mask needs_check = converges & (is_sensitive | Mask(checks_all)) & (second_ > square(settings_.noise)) &
                                 !(repeating_ | arriving_);
        const Mask accepted = converges & !(arriving_ | needs_check);
        const Mask arrived = converges & is_at_end;
        const Mask rejected = !converges;
        const Mask missed_end = rejected & arriving_;

        update_strain(last_second);
        checking_ = needs_check | (Mask(checks_all) & converges & arriving_);
        repeating_ = needs_check | (converges & arriving_);
        predictor_.record(machine_, accepted, step_);
        assign_where(accepted, depth_, next_depth);
        assign_where(missed_end, arrival_bar_, milestone_);
        assign_where(accepted, rejections_, Real(0.0));
        assign_where(rejected & !arriving_, rejections_, rejections_ + 1.0);
        cycles_ = cycles_ + 1.0;

        const Mask at_milestone = accepted & aims_at_milestone;
        has_point_to_save_ = arrived | (at_milestone & (second_ <= square(PathEndTuning::kMilestoneAccuracy)));
        if (machine_.any(at_milestone)) judge_growth(at_milestone);
        resize_step(accepted, rejected & !arriving_);
        arriving_ = (arriving_ & repeating_) | end_is_in_reach(accepted, at_milestone);

        // Growth that has been steady needs few steps, unless the path has become too ill-conditioned.
        const Mask is_stuck =
            is_crowded | (missed_end & Mask(settings_.starts_at_end)) |
            (rejections_ >= Real(StepTuning::kMostRejections)) | (step_ < Real(StepTuning::kShortestStep)) |
            ((steadiness_ > Real(0.0)) & (cycles_ > cycles_at_milestone_ + settings_.most_steady_cycles));
        finish(arrived, PathEnd::arrived);
        finish(is_stuck & (steadiness_ > Real(0.0)), PathEnd::fading);
        finish(is_stuck, PathEnd::stalled);
        finish(cycles_ >= Real(settings_.most_cycles), PathEnd::exhausted);
    }

    PATHWARP_INLINE Mask has_point_to_save() const { return has_point_to_save_; }
    PATHWARP_INLINE Mask has_ended() const { return end_ > code(PathEnd::running); }
    /// Whether the point was growing at the last milestone.
    PATHWARP_INLINE Mask grows() const { return growth_ > Real(PathEndTuning::kSlowestGrowth); }
    /// A PathEnd, held as a number so that it fits a lane.
    PATHWARP_INLINE const Real& end() const { return end_; }
    PATHWARP_INLINE const Real& depth() const { return depth_; }
    PATHWARP_INLINE const Real& cycles() const { return cycles_; }

    /// Calls `visit` with everything that a cycle leaves for the next, beside the machine's point and differences.
    template <class Visit>
    PATHWARP_INLINE void visit_state(Visit& visit) {
        predictor_.visit_state(visit);
        [&](auto&... state) { (visit(state), ...); }(depth_, step_, milestone_, arrival_bar_, first_, second_, strain_,
                                                     cycles_at_milestone_, growth_, steadiness_, rejections_, cycles_,
                                                     end_, arriving_, repeating_, checking_);
    }

private:
    template <class Number>
    PATHWARP_INLINE static Real square(Number value) {
        return Real(value) * Real(value);
    }
    PATHWARP_INLINE static Real code(PathEnd end) { return Real(static_cast<double>(static_cast<int>(end))); }

    PATHWARP_INLINE void finish(const Mask& lanes, PathEnd end) { assign_where(lanes & !has_ended(), end_, code(end)); }

    template <class Number>
    PATHWARP_INLINE Mask falls(const Real& earlier, const Real& later, Number ratio) const {
        return (later <= square(settings_.noise)) | (later <= earlier * square(ratio));
    }

    /// At the distance d from another path, a correction e is followed by one of about e^2 / d.
    PATHWARP_INLINE Mask has_close_neighbour(const Real& last_second) const {
        const Real earlier = select(checking_, last_second, first_);
        const Real later = select(checking_, first_, second_);
        return (step_ > Real(0.0)) & (later > square(settings_.noise)) &
               (later * square(settings_.clearance) > earlier * earlier);
    }

    /// Takes two Newton steps, and tells whether the Jacobian changed much between them.
    PATHWARP_INLINE Mask correct() {
        PATHWARP_UNROLL
        for (int i = 0; i < machine_.owned(); ++i) {
            machine_.scale(i) = norm(machine_.point(i)) + square(settings_.floor);
            machine_.weight(i) = Real(1.0) / machine_.scale(i);
        }
        Real volume = Real(0.0);
        if constexpr (Machine::kIsLarge) {
#ifdef __CUDACC__
#pragma unroll 1
#endif
            for (int step = 0; step < 2; ++step) newton_step(step == 1, volume);
        } else {
            newton_step(false, volume);
            newton_step(true, volume);
        }
        return (volume > machine_.volume() * StepTuning::kSensitiveChange) |
               (machine_.volume() > volume * StepTuning::kSensitiveChange);
    }

    PATHWARP_INLINE void newton_step(bool with_tangent, Real& last_volume) {
        last_volume = machine_.volume();
        machine_.linearize(with_tangent);
        Real length = Real(0.0);
        PATHWARP_UNROLL
        for (int i = 0; i < machine_.owned(); ++i) {
            machine_.point(i) = machine_.point(i) - machine_.correction(i);
            length = length + norm(machine_.correction(i)) * machine_.weight(i);
        }
        first_ = second_;
        second_ = machine_.total(length);
    }

    /// How far the prediction missed its aims; 1 is on target, and a failed solve counts as very far.
    PATHWARP_INLINE void update_strain(const Real& last_second) {
        const Real earlier = select(checking_, last_second * square(settings_.checked_contraction),
                                    first_ * square(settings_.contraction));
        const Real later = select(checking_, first_, second_);
        const Real by_contraction = select(later <= square(settings_.noise), Real(0.0), later / earlier);
        const Real by_error = select(checking_, strain_, first_ * square(1 / settings_.predictor_error));
        strain_ = smaller(Real(StepTuning::kMostStrain), larger(by_contraction, by_error));
    }

    PATHWARP_INLINE void resize_step(const Mask& accepted, const Mask& rejected) {
        const Real factor = Real(1.0) / square_root(square_root(square_root(strain_ + StepTuning::kLeastStrain)));
        Real step = step_ * select(rejected, smaller(Real(StepTuning::kShareAfterRejection), factor), factor);
        assign_where(accepted & (step_ <= Real(0.0)), step, Real(settings_.first_step));
        // Two even steps reach a milestone, since a sliver of a step would spoil the next predictions.
        const Real remaining = milestone_ - depth_;
        step = select(step * StepTuning::kStretchToMilestone >= remaining, remaining, smaller(step, remaining * 0.5));
        assign_where(accepted | rejected, step_, step);
    }

    /// The largest Re(x_i' / x_i) tends to a positive rational number on a path to infinity.
    /// For such rates of growth, see Huber and Verschelde, "Polyhedral end games for polynomial continuation", 1998.
    PATHWARP_INLINE void judge_growth(const Mask& lanes) {
        Real growth = Real(0.0);
        Real extent = Real(0.0);
        PATHWARP_UNROLL
        for (int i = 0; i < machine_.owned(); ++i) {
            const Complex<Real> point = machine_.difference(0, i);
            const Complex<Real> tangent = machine_.difference(1, i);
            growth = larger(growth, (tangent.re * point.re + tangent.im * point.im) / (norm(point) + 1.0));
            extent = larger(extent, norm(point));
        }
        growth = machine_.largest(growth);
        extent = machine_.largest(extent);
        const Real change = growth - growth_;
        assign_where(lanes, growth_, growth);
        const Mask is_steady = grows() & (change * change < growth * growth * square(PathEndTuning::kSteadyChange));
        const Mask is_far = extent > square(settings_.horizon);
        assign_where(lanes, steadiness_, select(is_steady, steadiness_ + 1.0, Real(0.0)));
        assign_where(lanes, milestone_, milestone_ + kMilestoneSpacing);
        assign_where(lanes, cycles_at_milestone_, cycles_);
        finish(lanes & is_steady & is_far & (depth_ >= Real(settings_.divergence_depth)), PathEnd::diverged);
        finish(lanes & (Mask(kIsSingle<Real>) | !grows()) & (depth_ >= Real(settings_.greatest_depth)),
               PathEnd::unsettled);
    }

    /// Near a regular root x is a power series in s whose terms fall quickly.
    PATHWARP_INLINE Mask end_is_in_reach(const Mask& accepted, const Mask& at_milestone) {
        Mask in_reach = accepted & (depth_ > Real(PathEndTuning::kLeastJumpDepth)) & (depth_ >= arrival_bar_) &
                        Mask(settings_.may_arrive);
        if (!machine_.any(in_reach)) return in_reach;
        Real speed = Real(0.0);
        PATHWARP_UNROLL
        for (int i = 0; i < machine_.owned(); ++i) speed = speed + norm(machine_.difference(1, i)) * machine_.weight(i);
        speed = machine_.total(speed);
        in_reach = in_reach & (speed < square(PathEndTuning::kLongestJump * settings_.predictor_error));
        if (!machine_.any(in_reach)) return in_reach;
        Real bend = Real(0.0);
        PATHWARP_UNROLL
        for (int i = 0; i < machine_.owned(); ++i)
            bend = bend + norm(predictor_.bend(machine_, i)) * machine_.weight(i);
        return in_reach & ((machine_.total(bend) <= speed * square(PathEndTuning::kMostJumpBend)) | at_milestone);
    }

    Machine& machine_;
    const Settings& settings_;
    Predictor<Real> predictor_;
    /// The last accepted point lies at this depth.
    Real depth_ = Real(0.0);
    /// The cycle tries a step of this length.
    Real step_ = Real(0.0);
    /// The next milestone lies at this depth.
    Real milestone_ = Real(0.0);
    /// No jump to s = 0 is tried before this depth.
    Real arrival_bar_ = Real(0.0);
    /// These are the squared lengths of the cycle's two Newton corrections.
    Real first_ = Real(0.0);
    Real second_ = Real(0.0);
    Real strain_ = Real(0.0);
    Real cycles_at_milestone_ = Real(0.0);
    /// At the last milestone, the point grew like s^-growth_.
    Real growth_ = Real(0.0);
    /// This many milestones in a row had the same growth.
    Real steadiness_ = Real(0.0);
    /// This many steps in a row were rejected.
    Real rejections_ = Real(0.0);
    Real cycles_ = Real(0.0);
    Real end_ = Real(0.0);
    /// In these lanes the cycle is at s = 0.
    Mask arriving_ = Mask(false);
    /// In these lanes the cycle goes on from the last one's point, without a prediction.
    Mask repeating_ = Mask(false);
    /// In these lanes it does so to confirm that point.
    Mask checking_ = Mask(false);
    Mask has_point_to_save_ = Mask(false);
};

}  // namespace pathwarp
