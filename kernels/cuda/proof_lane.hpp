// What kernels/cpu/pack.hpp offers the proof, for one CUDA thread. No compiler may fuse these operations, so each is
// rounded as it is written, and the result has the same bits as on the CPU.
#pragma once

#include "kernels/arithmetic.hpp"

#define PATHWARP_ISA device

namespace pathwarp::device {

constexpr int kLanes = 1;

struct PackMask {
    PATHWARP_INLINE explicit PackMask(bool flag) : value(flag) {}
    PATHWARP_INLINE bool get(int /*lane*/) const { return value; }

    bool value;
};

struct Pack {
    Pack() = default;
    PATHWARP_INLINE Pack(double number) : value(number) {}
    PATHWARP_INLINE double get(int /*lane*/) const { return value; }

    double value;
};

PATHWARP_INLINE Pack operator-(Pack a) { return -a.value; }
PATHWARP_INLINE Pack operator+(Pack a, Pack b) { return __dadd_rn(a.value, b.value); }
PATHWARP_INLINE Pack operator-(Pack a, Pack b) { return __dsub_rn(a.value, b.value); }
PATHWARP_INLINE Pack operator*(Pack a, Pack b) { return __dmul_rn(a.value, b.value); }
PATHWARP_INLINE Pack operator/(Pack a, Pack b) { return __ddiv_rn(a.value, b.value); }
PATHWARP_INLINE Pack fused(Pack a, Pack b, Pack c) { return __fma_rn(a.value, b.value, c.value); }
PATHWARP_INLINE Pack magnitude(Pack a) { return fabs(a.value); }

PATHWARP_INLINE PackMask operator<(Pack a, Pack b) { return PackMask(a.value < b.value); }
PATHWARP_INLINE PackMask operator<=(Pack a, Pack b) { return PackMask(a.value <= b.value); }
PATHWARP_INLINE PackMask operator>(Pack a, Pack b) { return b < a; }
PATHWARP_INLINE PackMask operator&(PackMask a, PackMask b) { return PackMask(a.value && b.value); }
PATHWARP_INLINE PackMask operator|(PackMask a, PackMask b) { return PackMask(a.value || b.value); }
PATHWARP_INLINE PackMask operator!(PackMask a) { return PackMask(!a.value); }
PATHWARP_INLINE bool any(PackMask mask) { return mask.value; }
PATHWARP_INLINE Pack select(PackMask mask, Pack yes, Pack no) { return mask.value ? yes : no; }

PATHWARP_INLINE Complex<double> get_lane(const Complex<Pack>& cell, int /*lane*/) {
    return {cell.re.value, cell.im.value};
}
PATHWARP_INLINE void set_lane(Complex<Pack>& cell, int /*lane*/, const Complex<double>& value) {
    cell = {value.re, value.im};
}

}  // namespace pathwarp::device
