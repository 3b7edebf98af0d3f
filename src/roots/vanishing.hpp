// Whether a polynomial vanishes at a root of other equations.
#pragma once

#include "track/endpoint.hpp"

namespace pathwarp {

class VanishingTest {
public:
    /// The polynomial must outlive the test.
    explicit VanishingTest(const Polynomial& polynomial);

    /// Quick, and false only if the polynomial is far from zero at the point.
    bool may_vanish(const Point& point) const;

    /// Whether the value is within what the root's radius explains. Needs the exact point wherever may_vanish holds.
    bool vanishes(const Endpoint& root) const;
    /// Whether it may vanish within the relative distance radius 2^-extra_bits of the point.
    bool vanishes_near(const ExactPoint& centre, double radius, int extra_bits) const;

private:
    const Polynomial& polynomial_;
    Point coefficients_;
};

/// The root needs its exact point only if all of them may vanish there.
bool all_vanish(std::span<const VanishingTest> tests, const Endpoint& root);

}  // namespace pathwarp
