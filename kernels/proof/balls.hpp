// Ball arithmetic in vector lanes or CUDA threads, under rounding to nearest. On the CPU it needs -ffp-contract=off.
// For intervals as a midpoint and a radius, see Rump, "Fast and parallel interval arithmetic", 1999.
#pragma once

#ifdef __CUDACC__
#include "kernels/cuda/proof_lane.hpp"
#else
#include "kernels/cpu/pack.hpp"
#endif
#include "runtime/strict_math.hpp"

namespace pathwarp::PATHWARP_ISA {

constexpr double kUnitRoundoff = 0x1p-53;

/// An upper bound on a non-negative value that took up to 2^20 roundings. The floor covers underflow.
PATHWARP_INLINE Pack rounded_up(const Pack& value) { return fused(value, 1 + 0x1p-32, 1e-150); }

/// An upper bound on |z|, up to the rounding of one sum.
PATHWARP_INLINE Pack taxicab(const Complex<Pack>& z) { return magnitude(z.re) + magnitude(z.im); }

struct Ball {
    Pack middle;
    Pack radius;
};

PATHWARP_INLINE Ball operator-(const Ball& a) { return {-a.middle, a.radius}; }

PATHWARP_INLINE Ball operator+(const Ball& a, const Ball& b) {
    const Pack sum = a.middle + b.middle;
    return {sum, rounded_up(fused(magnitude(sum), kUnitRoundoff, a.radius + b.radius))};
}

PATHWARP_INLINE Ball operator*(const Ball& a, const Ball& b) {
    const Pack reach_of_b = fused(magnitude(b.middle), kUnitRoundoff, b.radius);
    const Pack radius = fused(a.radius, magnitude(b.middle) + b.radius, magnitude(a.middle) * reach_of_b);
    return {a.middle * b.middle, rounded_up(radius)};
}

/// A ball around the double-double head + tail, where |tail| <= u |head|.
struct WideBall {
    Pack head;
    Pack tail;
    Pack radius;
};

PATHWARP_INLINE WideBall exact_sum(const Pack& a, const Pack& b, const Pack& radius) {
    const Pack sum = a + b;
    return {sum, error_of_sum(a, b, sum), radius};
}

PATHWARP_INLINE WideBall operator-(const WideBall& a) { return {-a.head, -a.tail, a.radius}; }

/// The two roundings lose less than 4 u^2 (|a| + |b|).
PATHWARP_INLINE WideBall operator+(const WideBall& a, const WideBall& b) {
    const Pack radius = fused(magnitude(a.head) + magnitude(b.head), 0x1p-104, a.radius + b.radius);
    const WideBall heads = exact_sum(a.head, b.head, radius);
    return exact_sum(heads.head, heads.tail + (a.tail + b.tail), rounded_up(radius));
}

/// The two roundings and the product of the tails lose less than 8 u^2 |a b|.
PATHWARP_INLINE WideBall operator*(const WideBall& a, const WideBall& b) {
    const Pack head = a.head * b.head;
    const Pack tail = fused(a.head, b.tail, fused(a.tail, b.head, fused(a.head, b.head, -head)));
    const Pack reach_of_b = fused(magnitude(b.head), 0x1p-103, b.radius);
    const Pack radius = fused(a.radius, magnitude(b.head) + b.radius, magnitude(a.head) * reach_of_b);
    return exact_sum(head, tail, rounded_up(radius));
}

PATHWARP_INLINE Ball operator-(const Ball& a, const Ball& b) { return a + -b; }
PATHWARP_INLINE WideBall operator-(const WideBall& a, const WideBall& b) { return a + -b; }

// A target system takes no minimum. Were it to, nothing would be proved.
PATHWARP_INLINE Ball smaller(const Ball& a, const Ball& /*b*/) { return {a.middle, __builtin_inf()}; }
PATHWARP_INLINE WideBall smaller(const WideBall& a, const WideBall& /*b*/) { return {a.head, a.tail, __builtin_inf()}; }

}  // namespace pathwarp::PATHWARP_ISA
