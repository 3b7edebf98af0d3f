// Double-doubles in vector lanes. Needs -ffp-contract=off.
// See Dekker, "A floating-point technique for extending the available precision", 1971.
#pragma once

#include "kernels/cpu/pack.hpp"
#include "runtime/strict_math.hpp"

namespace pathwarp::PATHWARP_ISA {

/// head + tail, where the tail is at most half a unit in the head's last place.
struct WidePack {
    WidePack() = default;
    PATHWARP_INLINE WidePack(double value) : head(value), tail(0.0) {}
    PATHWARP_INLINE WidePack(const Pack& high, const Pack& low) : head(high), tail(low) {}
    PATHWARP_INLINE double get(int lane) const { return head.get(lane); }

    Pack head;
    Pack tail;
};

PATHWARP_INLINE WidePack renormalized(const Pack& large, const Pack& small) {
    const Pack sum = large + small;
    return {sum, small - (sum - large)};
}

PATHWARP_INLINE WidePack operator-(const WidePack& a) { return {-a.head, -a.tail}; }

inline WidePack operator+(const WidePack& a, const WidePack& b) {
    const Pack sum = a.head + b.head;
    return renormalized(sum, error_of_sum(a.head, b.head, sum) + (a.tail + b.tail));
}

inline WidePack operator-(const WidePack& a, const WidePack& b) { return a + -b; }

inline WidePack operator*(const WidePack& a, const WidePack& b) {
    const Pack head = a.head * b.head;
    return renormalized(head, fused(a.head, b.tail, fused(a.tail, b.head, fused(a.head, b.head, -head))));
}

inline WidePack operator/(const WidePack& a, const WidePack& b) {
    const Pack head = a.head / b.head;
    return renormalized(head, fused(-head, b.tail, fused(-head, b.head, a.head) + a.tail) / b.head);
}

// Comparisons and roots only steer the tracker, so the heads are enough.
PATHWARP_INLINE PackMask operator<(const WidePack& a, const WidePack& b) { return a.head < b.head; }
PATHWARP_INLINE PackMask operator<=(const WidePack& a, const WidePack& b) { return a.head <= b.head; }
PATHWARP_INLINE PackMask operator>(const WidePack& a, const WidePack& b) { return a.head > b.head; }
PATHWARP_INLINE PackMask operator>=(const WidePack& a, const WidePack& b) { return a.head >= b.head; }
PATHWARP_INLINE WidePack square_root(const WidePack& a) { return {square_root(a.head), 0.0}; }

PATHWARP_INLINE WidePack select(const PackMask& mask, const WidePack& yes, const WidePack& no) {
    return {select(mask, yes.head, no.head), select(mask, yes.tail, no.tail)};
}

PATHWARP_INLINE Complex<double> get_lane(const Complex<WidePack>& cell, int lane) {
    return {cell.re.get(lane), cell.im.get(lane)};
}
PATHWARP_INLINE Complex<double> get_tails(const Complex<WidePack>& cell, int lane) {
    return {cell.re.tail.get(lane), cell.im.tail.get(lane)};
}
PATHWARP_INLINE void set_tails(Complex<WidePack>& cell, int lane, const Complex<double>& tails) {
    cell.re.tail.set(lane, tails.re);
    cell.im.tail.set(lane, tails.im);
}
PATHWARP_INLINE void set_lane(Complex<WidePack>& cell, int lane, const Complex<double>& value) {
    cell.re.head.set(lane, value.re);
    cell.im.head.set(lane, value.im);
    set_tails(cell, lane, {0, 0});
}

}  // namespace pathwarp::PATHWARP_ISA
