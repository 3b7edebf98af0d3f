// Double-doubles and quad-doubles in vector lanes. Needs -ffp-contract=off.
// See Dekker, "A floating-point technique for extending the available precision", 1971.
#pragma once

#include "kernels/cpu/pack.hpp"
#include "runtime/strict_math.hpp"

namespace pathwarp::PATHWARP_ISA {

/// The sum of its limbs, each of which is about a rounding error of the one before.
template <int kLimbs>
struct WidePack {
    WidePack() = default;
    PATHWARP_INLINE WidePack(const Pack& value) {
        for (int k = 0; k < kLimbs; ++k) limb[k] = k == 0 ? value : Pack(0.0);
    }
    PATHWARP_INLINE WidePack(double value) : WidePack(Pack(value)) {}

    PATHWARP_INLINE const Pack& head() const { return limb[0]; }
    /// These move the limbs of one lane from and to memory.
    void load(int lane, const double* limbs) {
        for (int k = 0; k < kLimbs; ++k) limb[k].set(lane, limbs[k]);
    }
    void store(int lane, double* limbs) const {
        for (int k = 0; k < kLimbs; ++k) limbs[k] = limb[k].get(lane);
    }

    PATHWARP_INLINE friend WidePack operator-(const WidePack& a) {
        WidePack negated;
        for (int k = 0; k < kLimbs; ++k) negated.limb[k] = -a.limb[k];
        return negated;
    }
    PATHWARP_INLINE friend WidePack operator+(const WidePack& a, const WidePack& b) { return sum_of(a, b); }
    PATHWARP_INLINE friend WidePack operator-(const WidePack& a, const WidePack& b) { return sum_of(a, -b); }
    PATHWARP_INLINE friend WidePack operator*(const WidePack& a, const WidePack& b) { return product_of(a, b); }
    PATHWARP_INLINE friend WidePack operator/(const WidePack& a, const WidePack& b) { return quotient_of(a, b); }
    PATHWARP_INLINE friend WidePack select(const PackMask& mask, const WidePack& yes, const WidePack& no) {
        WidePack chosen;
        for (int k = 0; k < kLimbs; ++k) chosen.limb[k] = select(mask, yes.limb[k], no.limb[k]);
        return chosen;
    }
    PATHWARP_INLINE friend Complex<WidePack> reciprocal(const Complex<WidePack>& a) {
        const WidePack scale = WidePack(1.0) / (a.re * a.re + a.im * a.im);
        return {a.re * scale, -a.im * scale};
    }

    // Comparisons, lengths and roots only steer the tracker, so the heads are enough.
    PATHWARP_INLINE friend PackMask operator<(const WidePack& a, const WidePack& b) { return a.head() < b.head(); }
    PATHWARP_INLINE friend PackMask operator<=(const WidePack& a, const WidePack& b) { return a.head() <= b.head(); }
    PATHWARP_INLINE friend PackMask operator>(const WidePack& a, const WidePack& b) { return a.head() > b.head(); }
    PATHWARP_INLINE friend PackMask operator>=(const WidePack& a, const WidePack& b) { return a.head() >= b.head(); }
    PATHWARP_INLINE friend WidePack square_root(const WidePack& a) { return square_root(a.head()); }
    PATHWARP_INLINE friend WidePack norm(const Complex<WidePack>& a) {
        return fused(a.re.head(), a.re.head(), a.im.head() * a.im.head());
    }

    Pack limb[kLimbs];
};

using DoublePack = WidePack<2>;
using QuadPack = WidePack<4>;

PATHWARP_INLINE DoublePack renormalized(const Pack& large, const Pack& small) {
    DoublePack sum;
    sum.limb[0] = large + small;
    sum.limb[1] = small - (sum.limb[0] - large);
    return sum;
}

inline DoublePack sum_of(const DoublePack& a, const DoublePack& b) {
    const Pack sum = a.head() + b.head();
    return renormalized(sum, error_of_sum(a.head(), b.head(), sum) + (a.limb[1] + b.limb[1]));
}

/// The limbs of a product may overlap by a few bits, which the next sum puts right.
inline DoublePack product_of(const DoublePack& a, const DoublePack& b) {
    DoublePack product;
    const Pack head = product.limb[0] = a.head() * b.head();
    product.limb[1] = fused(a.head(), b.limb[1], fused(a.limb[1], b.head(), fused(a.head(), b.head(), -head)));
    return product;
}

inline DoublePack quotient_of(const DoublePack& a, const DoublePack& b) {
    const Pack head = a.head() / b.head();
    return renormalized(head, fused(-head, b.limb[1], fused(-head, b.head(), a.head()) + a.limb[1]) / b.head());
}

/// Adds the term to the total, and returns the rounding error.
PATHWARP_INLINE Pack accumulate(Pack& total, const Pack& term) {
    const Pack before = total;
    total = before + term;
    return error_of_sum(before, term, total);
}

/// Adds a term to one limb, and each rounding error to the next.
template <int kLevel>
PATHWARP_INLINE void add_at(QuadPack& sum, const Pack& term) {
    if constexpr (kLevel == 3) {
        sum.limb[3] = sum.limb[3] + term;
    } else {
        add_at<kLevel + 1>(sum, accumulate(sum.limb[kLevel], term));
    }
}

/// Moves the value towards this limb without changing it, as is needed after a cancellation.
template <int kFirst>
PATHWARP_INLINE void carry_up_to(QuadPack& number) {
#pragma GCC unroll 4
    for (int k = 3; k > kFirst; --k) number.limb[k] = accumulate(number.limb[k - 1], number.limb[k]);
}

[[gnu::noinline]] inline QuadPack sum_of(const QuadPack& a, const QuadPack& b) {
    QuadPack sum = a;
    add_at<3>(sum, b.limb[3]);
    add_at<2>(sum, b.limb[2]);
    add_at<1>(sum, b.limb[1]);
    add_at<0>(sum, b.limb[0]);
    carry_up_to<0>(sum);
    carry_up_to<0>(sum);
    carry_up_to<1>(sum);
    return sum;
}

template <int kLevel>
PATHWARP_INLINE void add_product_at(QuadPack& sum, const Pack& a, const Pack& b) {
    const Pack product = a * b;
    add_at<kLevel + 1>(sum, fused(a, b, -product));
    add_at<kLevel>(sum, product);
}

[[gnu::noinline]] inline QuadPack product_of(const QuadPack& a, const QuadPack& b) {
    QuadPack product;
    product.limb[0] = a.head() * b.head();
    product.limb[1] = fused(a.head(), b.head(), -product.limb[0]);
    product.limb[2] = a.limb[1] * b.limb[1];
    product.limb[3] = fused(a.limb[1], b.limb[1], -product.limb[2]);
#pragma GCC unroll 4
    for (int k = 0; k < 4; ++k) product.limb[3] = fused(a.limb[k], b.limb[3 - k], product.limb[3]);
    add_product_at<2>(product, a.head(), b.limb[2]);
    add_product_at<2>(product, a.limb[2], b.head());
    add_product_at<1>(product, a.head(), b.limb[1]);
    add_product_at<1>(product, a.limb[1], b.head());
    return product;
}

/// Each of Newton's steps doubles the digits of the reciprocal, and the last corrects the quotient itself.
[[gnu::noinline]] inline QuadPack quotient_of(const QuadPack& a, const QuadPack& b) {
    const QuadPack rough = 1.0 / b.head();
    const QuadPack inverse = rough + rough * (1.0 - b * rough);
    const QuadPack quotient = a * inverse;
    return quotient + inverse * (a - b * quotient);
}

}  // namespace pathwarp::PATHWARP_ISA
