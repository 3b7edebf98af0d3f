// Finds which of some traces add up to zero, by lattice reduction. This takes no loop, so it also joins the points of a
// component whose branch points lie too close together for a loop to pass between them.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <span>
#include <vector>

namespace pathwarp {

/// A complex number in fixed point. Each part is off by at most one unit for each point that it sums over.
struct Trace {
    Trace& operator+=(const Trace& other);
    bool may_be_zero() const { return abs(re) <= points && abs(im) <= points; }

    mpz_class re = 0;
    mpz_class im = 0;
    std::size_t points = 0;
};

using Places = std::vector<std::size_t>;

Trace sum_of(std::span<const Trace> traces, const Places& places);

/// Gives classes of the traces' places such that each subset whose sum may be zero is a union of them. So a class whose
/// own sum may be zero is a least such subset. Traces with too few bits give classes that are too small.
std::vector<Places> inseparable_classes(std::span<const Trace> traces);

/// So many significant bits are enough for that many traces.
int bits_for_zero_sums(std::size_t traces);

}  // namespace pathwarp
