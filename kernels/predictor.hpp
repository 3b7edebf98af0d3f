// The predictor: the quintic through the last three points of a path and their tangents.
// It costs no evaluation of the homotopy, because the corrector's last solve also yields the tangent.
#pragma once

#include "kernels/arithmetic.hpp"

namespace pathwarp {

/// Each coordinate keeps this many divided differences over the depths 0, 0, -near, -near, -far, -far.
constexpr int kDifferences = 6;

template <class Real>
class Predictor {
public:
    /// Forgets the past: the next point is the first, and the order rises as points come.
    template <class Mask>
    PATHWARP_INLINE void restart(const Mask& lanes) {
        assign_where(lanes, near_, Real(0.0));
        assign_where(lanes, far_, Real(0.0));
    }

    /// Adds the machine's point and tangent, which lie `step` past the last ones; a first point has step 0.
    template <class Machine, class Mask>
    PATHWARP_INLINE void record(Machine& machine, const Mask& lanes, const Real& step) {
        const Real by_step = select(step > Real(0.0), Real(1.0) / step, Real(0.0));
        const Real by_span = select(near_ > Real(0.0), Real(1.0) / (step + near_), Real(0.0));
        PATHWARP_UNROLL
        for (int i = 0; i < machine.owned(); ++i) {
            record_part(machine, lanes, i, &Complex<Real>::re, by_step, by_span);
            record_part(machine, lanes, i, &Complex<Real>::im, by_step, by_span);
        }
        assign_where(lanes, far_, step + near_);
        assign_where(lanes, near_, step);
    }

    /// Sets the machine's point to the path at `step` past the last point, or where `to_end` holds, at s = 0.
    template <class Machine, class Mask>
    PATHWARP_INLINE void predict(Machine& machine, const Mask& lanes, const Real& step, const Mask& to_end) const {
        // In the depth, x(s = 0) = x + x' + (x'' + x') / 2 to second order in s.
        const Real reach = select(to_end, near_, step + near_);
        const Real weight_1 = select(to_end, Real(1.5), step);
        const Real weight_2 = select(to_end, Real(1.0), step * step);
        const Real weight_3 = weight_2 * reach;
        const Real weight_4 = weight_3 * reach;
        const Real weight_5 = weight_4 * select(to_end, far_, step + far_);
        PATHWARP_UNROLL
        for (int i = 0; i < machine.owned(); ++i) {
            const Complex<Real> guess = machine.difference(0, i) + machine.difference(1, i) * weight_1 +
                                        machine.difference(2, i) * weight_2 + machine.difference(3, i) * weight_3 +
                                        machine.difference(4, i) * weight_4 + machine.difference(5, i) * weight_5;
            assign_where(lanes, machine.point(i), guess);
        }
    }

    /// (x'' + x') / 2 at the last point, which is the second-order term of x as a series in s.
    template <class Machine>
    PATHWARP_INLINE Complex<Real> bend(Machine& machine, int i) const {
        const Complex<Real> tail = machine.difference(4, i) + machine.difference(5, i) * far_;
        return machine.difference(1, i) * Real(0.5) + machine.difference(2, i) +
               (machine.difference(3, i) + tail * near_) * near_;
    }

    template <class Visit>
    PATHWARP_INLINE void visit_state(Visit& visit) {
        visit(near_);
        visit(far_);
    }

private:
    /// One real part at a time needs few registers. `once` and `twice` are differences of rising order that have the
    /// new depth that often among their nodes.
    template <class Machine, class Mask>
    PATHWARP_INLINE static void record_part(Machine& machine, const Mask& lanes, int i, Real Complex<Real>::*part,
                                            const Real& by_step, const Real& by_span) {
        Real once = machine.point(i).*part;
        Real twice = machine.tangent(i).*part;
        once = (once - replace_where(lanes, machine.difference(0, i).*part, once)) * by_step;
        Real old = replace_where(lanes, machine.difference(1, i).*part, twice);
        twice = (twice - once) * by_step;
        once = (once - old) * by_step;
        old = replace_where(lanes, machine.difference(2, i).*part, twice);
        twice = (twice - once) * by_step;
        once = (once - old) * by_span;
        old = replace_where(lanes, machine.difference(3, i).*part, twice);
        twice = (twice - once) * by_span;
        once = (once - old) * by_span;
        assign_where(lanes, machine.difference(4, i).*part, twice);
        assign_where(lanes, machine.difference(5, i).*part, (twice - once) * by_span);
    }

    template <class Mask>
    PATHWARP_INLINE static Real replace_where(const Mask& lanes, Real& target, const Real& value) {
        Real old = target;
        assign_where(lanes, target, value);
        return old;
    }

    Real near_ = Real(0.0);
    Real far_ = Real(0.0);
};

}  // namespace pathwarp
