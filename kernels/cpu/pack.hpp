// A group of doubles, or of floats, in CPU vector registers. Each translation unit that includes this is compiled for
// one of those and one instruction set, named by PATHWARP_ISA, and that namespace keeps their types and functions
// apart.
#pragma once

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include "kernels/arithmetic.hpp"

namespace pathwarp::PATHWARP_ISA {

// The macros count the lanes as doubles.
#ifdef PATHWARP_FLOATS
using Scalar = float;
#define PATHWARP_INTRINSIC(name, suffix) name##_ps##suffix
#else
using Scalar = double;
#define PATHWARP_INTRINSIC(name, suffix) name##_pd##suffix
#endif

constexpr int kRegisters = PATHWARP_LANES / PATHWARP_REGISTER_LANES;
constexpr int kRegisterLanes = PATHWARP_LANES == 1 ? 1 : PATHWARP_REGISTER_LANES * sizeof(double) / sizeof(Scalar);
constexpr int kLanes = kRegisters * kRegisterLanes;

using Register = Scalar __attribute__((vector_size(kRegisterLanes * sizeof(Scalar))));
using Integers = decltype(Register() < Register());

/// Builds a pack or a mask one register at a time.
template <class Group, class Make>
PATHWARP_INLINE Group from_registers(Make make) {
    Group group;
#pragma GCC unroll 8
    for (int r = 0; r < kRegisters; ++r) group.part[r] = make(r);
    return group;
}

#if PATHWARP_REGISTER_LANES == 8
using Flags = decltype(PATHWARP_INTRINSIC(_mm512_cmp, _mask)(Register(), Register(), 0));
PATHWARP_INLINE bool get_flag(Flags flags, int lane) { return (flags >> lane & 1) != 0; }
PATHWARP_INLINE void set_flag(Flags& flags, int lane, bool value) {
    flags = static_cast<Flags>(value ? flags | 1 << lane : flags & ~(1 << lane));
}
PATHWARP_INLINE Flags is_less(Register a, Register b) {
    return PATHWARP_INTRINSIC(_mm512_cmp, _mask)(a, b, _CMP_LT_OQ);
}
PATHWARP_INLINE Flags is_at_most(Register a, Register b) {
    return PATHWARP_INTRINSIC(_mm512_cmp, _mask)(a, b, _CMP_LE_OQ);
}
#else
using Flags = Integers;
PATHWARP_INLINE bool get_flag(const Flags& flags, int lane) { return flags[lane] != 0; }
PATHWARP_INLINE void set_flag(Flags& flags, int lane, bool value) { flags[lane] = value ? -1 : 0; }
PATHWARP_INLINE Flags is_less(Register a, Register b) { return a < b; }
PATHWARP_INLINE Flags is_at_most(Register a, Register b) { return a <= b; }
#endif

struct PackMask {
    PackMask() = default;
    PATHWARP_INLINE PackMask(const PackMask& other) { *this = other; }
    PATHWARP_INLINE PackMask& operator=(const PackMask& other) {  // NOLINT(bugprone-unhandled-self-assignment)
#pragma GCC unroll 8
        for (int r = 0; r < kRegisters; ++r) part[r] = other.part[r];
        return *this;
    }
    PATHWARP_INLINE explicit PackMask(bool value) {
        for (Flags& flags : part) flags = Flags() - (value ? 1 : 0);
    }
    PATHWARP_INLINE bool get(int lane) const { return get_flag(part[lane / kRegisterLanes], lane % kRegisterLanes); }
    PATHWARP_INLINE void set(int lane, bool value) {
        set_flag(part[lane / kRegisterLanes], lane % kRegisterLanes, value);
    }

    Flags part[kRegisters];
};

struct Pack {
    Pack() = default;
    // GCC would copy the array in 16-byte pieces, which stalls the wide loads that follow.
    PATHWARP_INLINE Pack(const Pack& other) { *this = other; }
    PATHWARP_INLINE Pack& operator=(const Pack& other) {  // NOLINT(bugprone-unhandled-self-assignment)
#pragma GCC unroll 8
        for (int r = 0; r < kRegisters; ++r) part[r] = other.part[r];
        return *this;
    }
    PATHWARP_INLINE Pack(double value) {
        for (Register& lanes : part) lanes = static_cast<Scalar>(value) - Register();
    }
    PATHWARP_INLINE double get(int lane) const { return part[lane / kRegisterLanes][lane % kRegisterLanes]; }
    PATHWARP_INLINE void set(int lane, double value) {
        part[lane / kRegisterLanes][lane % kRegisterLanes] = static_cast<Scalar>(value);
    }

    Register part[kRegisters];
};

#define PATHWARP_LANEWISE(Result, symbol, Operand)                                        \
    PATHWARP_INLINE Result operator symbol(const Operand& a, const Operand& b) {          \
        return from_registers<Result>([&](int r) { return a.part[r] symbol b.part[r]; }); \
    }
PATHWARP_LANEWISE(Pack, +, Pack)
PATHWARP_LANEWISE(Pack, -, Pack)
PATHWARP_LANEWISE(Pack, *, Pack)
PATHWARP_LANEWISE(Pack, /, Pack)
PATHWARP_LANEWISE(PackMask, &, PackMask)
PATHWARP_LANEWISE(PackMask, |, PackMask)
#undef PATHWARP_LANEWISE

PATHWARP_INLINE PackMask operator<(const Pack& a, const Pack& b) {
    return from_registers<PackMask>([&](int r) { return is_less(a.part[r], b.part[r]); });
}
PATHWARP_INLINE PackMask operator<=(const Pack& a, const Pack& b) {
    return from_registers<PackMask>([&](int r) { return is_at_most(a.part[r], b.part[r]); });
}
PATHWARP_INLINE PackMask operator>(const Pack& a, const Pack& b) { return b < a; }
PATHWARP_INLINE PackMask operator>=(const Pack& a, const Pack& b) { return b <= a; }

PATHWARP_INLINE Pack operator-(const Pack& a) {
    return from_registers<Pack>([&](int r) { return -a.part[r]; });
}
PATHWARP_INLINE PackMask operator!(const PackMask& a) {
    return from_registers<PackMask>([&](int r) { return ~a.part[r]; });
}

PATHWARP_INLINE Pack select(const PackMask& mask, const Pack& yes, const Pack& no) {
    return from_registers<Pack>([&](int r) {
#if PATHWARP_REGISTER_LANES == 8
        return PATHWARP_INTRINSIC(_mm512_mask_blend, )(mask.part[r], no.part[r], yes.part[r]);
#elif PATHWARP_REGISTER_LANES == 4
        return PATHWARP_INTRINSIC(_mm256_blendv, )(no.part[r], yes.part[r], reinterpret_cast<Register>(mask.part[r]));
#else
        return mask.part[r] ? yes.part[r] : no.part[r];
#endif
    });
}

PATHWARP_INLINE bool any(const PackMask& mask) {
    Flags joined = mask.part[0];
    for (int r = 1; r < kRegisters; ++r) joined |= mask.part[r];
#if PATHWARP_REGISTER_LANES == 8
    return joined != 0;
#elif PATHWARP_REGISTER_LANES == 4
    return PATHWARP_INTRINSIC(_mm256_movemask, )(reinterpret_cast<Register>(joined)) != 0;
#else
    for (int lane = 1; lane < kRegisterLanes; ++lane) joined[0] |= joined[lane];
    return joined[0] != 0;
#endif
}

PATHWARP_INLINE Pack square_root(const Pack& a) {
    return from_registers<Pack>([&](int r) {
        Register root = a.part[r];
#if PATHWARP_REGISTER_LANES == 8
        root = PATHWARP_INTRINSIC(_mm512_maskz_sqrt, )(static_cast<Flags>(-1),
                                                       root);  // GCC 12 warns about the form without a mask
#elif PATHWARP_REGISTER_LANES == 4
        root = PATHWARP_INTRINSIC(_mm256_sqrt, )(root);
#else
        for (int lane = 0; lane < kRegisterLanes; ++lane) root[lane] = static_cast<Scalar>(__builtin_sqrt(root[lane]));
#endif
        return root;
    });
}

#ifndef PATHWARP_FLOATS
PATHWARP_INLINE Pack magnitude(const Pack& a) {
    return from_registers<Pack>([&](int r) {
        return reinterpret_cast<Register>(reinterpret_cast<Integers>(a.part[r]) & 0x7FFF'FFFF'FFFF'FFFF);
    });
}

/// a b + c with one rounding.
PATHWARP_INLINE Pack fused(const Pack& a, const Pack& b, const Pack& c) {
    return from_registers<Pack>([&](int r) {
        Register sum = c.part[r];
#if PATHWARP_REGISTER_LANES == 8
        sum = PATHWARP_INTRINSIC(_mm512_fmadd, )(a.part[r], b.part[r], sum);
#elif PATHWARP_REGISTER_LANES == 4
        sum = PATHWARP_INTRINSIC(_mm256_fmadd, )(a.part[r], b.part[r], sum);
#else
        for (int lane = 0; lane < kRegisterLanes; ++lane) {
            sum[lane] = __builtin_fma(a.part[r][lane], b.part[r][lane], sum[lane]);
        }
#endif
        return sum;
    });
}
#endif

#if PATHWARP_REGISTER_LANES == 4
/// target -= a b + c d. With only 16 registers, GCC would load each part of b and d twice, and wait for the loads.
PATHWARP_INLINE void subtract_products(Complex<Pack>& target, const Complex<Pack>& a, const Complex<Pack>& b,
                                       const Complex<Pack>& c, const Complex<Pack>& d) {
#pragma GCC unroll 8
    for (int r = 0; r < kRegisters; ++r) {
        const auto part = [r](const Complex<Pack>& z) { return Complex<Register>{z.re.part[r], z.im.part[r]}; };
        Complex<Register> loaded_b = part(b);
        Complex<Register> loaded_d = part(d);
        asm("" : "+x"(loaded_b.re), "+x"(loaded_b.im), "+x"(loaded_d.re), "+x"(loaded_d.im));
        const Complex<Register> rest = minus_product(minus_product(part(target), part(a), loaded_b), part(c), loaded_d);
        target.re.part[r] = rest.re;
        target.im.part[r] = rest.im;
    }
}
#endif

PATHWARP_INLINE Complex<double> get_lane(const Complex<Pack>& cell, int lane) {
    return {cell.re.get(lane), cell.im.get(lane)};
}
PATHWARP_INLINE void set_lane(Complex<Pack>& cell, int lane, const Complex<double>& value) {
    cell.re.set(lane, value.re);
    cell.im.set(lane, value.im);
}

}  // namespace pathwarp::PATHWARP_ISA

#ifdef PATHWARP_FLOATS
template <>
inline constexpr bool pathwarp::kIsSingle<pathwarp::PATHWARP_ISA::Pack> = true;
#endif
