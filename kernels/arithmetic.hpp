// Arithmetic for every lane type: one double in a CUDA thread, a CPU vector, or a multiple-double on the host.
// NVRTC reads the headers of this folder, so they use no standard library.
#pragma once

// The first two mark code for the lanes, inlined or not. The third also serves the host in a CUDA source file.
#ifdef __CUDACC__
#define PATHWARP_INLINE __device__ __forceinline__
#define PATHWARP_IN_LANES __device__
#define PATHWARP_SHARED __host__ __device__ __forceinline__
#else
#define PATHWARP_INLINE [[gnu::always_inline]] inline
#define PATHWARP_IN_LANES
#define PATHWARP_SHARED PATHWARP_INLINE
#endif

// A generated kernel of moderate size unrolls its loops, so that its arrays can live in registers.
#ifdef PATHWARP_UNROLL_LOOPS
#define PATHWARP_UNROLL _Pragma("unroll")
#else
#define PATHWARP_UNROLL
#endif

namespace pathwarp {

/// Whether the lanes of this type are floats.
template <class Real>
inline constexpr bool kIsSingle = false;

// Vector types bring their own overloads of these.
template <class Real>
PATHWARP_SHARED Real select(bool condition, const Real& yes, const Real& no) {
    return condition ? yes : no;
}
PATHWARP_INLINE bool any(bool condition) { return condition; }
template <class Real>
PATHWARP_INLINE Real square_root(const Real& value) {
    return sqrt(value);
}
PATHWARP_INLINE double square_root(double value) {
#ifdef __CUDACC__
    return sqrt(value);
#else
    return __builtin_sqrt(value);
#endif
}

/// Both give `left` when either is not a number.
template <class Real>
PATHWARP_SHARED Real larger(const Real& left, const Real& right) {
    return select(left < right, right, left);
}
template <class Real>
PATHWARP_INLINE Real smaller(const Real& left, const Real& right) {
    return select(right < left, right, left);
}

/// a + b - sum without error, by Knuth's method, where `sum` is a + b as rounded.
template <class Real>
PATHWARP_INLINE Real error_of_sum(const Real& a, const Real& b, const Real& sum) {
    const Real part_of_b = sum - a;
    return (a - (sum - part_of_b)) + (b - part_of_b);
}

template <class Real>
struct alignas(sizeof(Real) <= sizeof(double) ? 2 * sizeof(Real) : alignof(Real)) Complex {
    Real re;
    Real im;
};

template <class To, class From>
PATHWARP_INLINE Complex<To> converted(const Complex<From>& z) {
    return {static_cast<To>(z.re), static_cast<To>(z.im)};
}

template <class Real>
PATHWARP_INLINE Complex<Real> operator+(const Complex<Real>& a, const Complex<Real>& b) {
    return {a.re + b.re, a.im + b.im};
}
template <class Real>
PATHWARP_INLINE Complex<Real> operator-(const Complex<Real>& a, const Complex<Real>& b) {
    return {a.re - b.re, a.im - b.im};
}
template <class Real>
PATHWARP_INLINE Complex<Real> operator*(const Complex<Real>& a, const Real& factor) {
    return {a.re * factor, a.im * factor};
}
template <class Real>
PATHWARP_INLINE Complex<Real> operator*(const Complex<Real>& a, const Complex<Real>& b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/// c - a b, grouped so that it takes four fused operations.
template <class Real>
PATHWARP_INLINE Complex<Real> minus_product(const Complex<Real>& c, const Complex<Real>& a, const Complex<Real>& b) {
    return {(c.re - a.re * b.re) + a.im * b.im, (c.im - a.re * b.im) - a.im * b.re};
}

/// Gives |a|^2, which needs no square root.
template <class Real>
PATHWARP_INLINE Real norm(const Complex<Real>& a) {
    return a.re * a.re + a.im * a.im;
}

template <class Real>
PATHWARP_INLINE Complex<Real> reciprocal(const Complex<Real>& a) {
    const Real scale = Real(1.0) / norm(a);
    return {a.re * scale, -a.im * scale};
}

template <class Mask, class Real>
PATHWARP_INLINE void assign_where(const Mask& mask, Real& target, const Real& value) {
    target = select(mask, value, target);
}
template <class Mask, class Real>
PATHWARP_INLINE void assign_where(const Mask& mask, Complex<Real>& target, const Complex<Real>& value) {
    assign_where(mask, target.re, value.re);
    assign_where(mask, target.im, value.im);
}
template <class Real>
PATHWARP_INLINE void assign_where(bool condition, Complex<Real>& target, const Complex<Real>& value) {
    if (condition) target = value;
}
template <class Mask, class Value>
PATHWARP_INLINE void swap_where(const Mask& mask, Value& first, Value& second) {
    const Value old = first;
    assign_where(mask, first, second);
    assign_where(mask, second, old);
}

}  // namespace pathwarp
