// A float for the tracker. Unlike the built-in one, it does not become a double when it meets a constant.
#pragma once

#include "kernels/arithmetic.hpp"

namespace pathwarp {

struct Single {
    Single() = default;
    PATHWARP_SHARED constexpr Single(float number) : value(number) {}
    PATHWARP_SHARED constexpr Single(double number) : value(static_cast<float>(number)) {}
    PATHWARP_SHARED constexpr Single(int number) : value(static_cast<float>(number)) {}
    PATHWARP_SHARED constexpr explicit operator float() const { return value; }
    PATHWARP_SHARED constexpr explicit operator double() const { return value; }
    PATHWARP_SHARED constexpr explicit operator int() const { return static_cast<int>(value); }

    float value;
};

PATHWARP_INLINE Single operator-(Single a) { return -a.value; }
PATHWARP_INLINE Single operator+(Single a, Single b) { return a.value + b.value; }
PATHWARP_INLINE Single operator-(Single a, Single b) { return a.value - b.value; }
PATHWARP_INLINE Single operator*(Single a, Single b) { return a.value * b.value; }
PATHWARP_INLINE Single operator/(Single a, Single b) { return a.value / b.value; }
PATHWARP_INLINE bool operator<(Single a, Single b) { return a.value < b.value; }
PATHWARP_INLINE bool operator<=(Single a, Single b) { return a.value <= b.value; }
PATHWARP_INLINE bool operator>(Single a, Single b) { return a.value > b.value; }
PATHWARP_INLINE bool operator>=(Single a, Single b) { return a.value >= b.value; }
PATHWARP_INLINE bool operator==(Single a, Single b) { return a.value == b.value; }

PATHWARP_INLINE Single square_root(Single a) { return sqrtf(a.value); }

template <>
inline constexpr bool kIsSingle<Single> = true;

}  // namespace pathwarp
