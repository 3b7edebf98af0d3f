// The polyhedral start, in two legs: from the mixed cells' binomial systems to a system with the target's supports
// and random coefficients, and from there to the target.
// See Huber and Sturmfels, "A polyhedral method for solving sparse polynomial systems", 1995.
#pragma once

#include "start/continuation.hpp"
#include "start/factored_system.hpp"
#include "start/mixed_cells.hpp"

namespace pathwarp {

/// A path's instance is its cell. The subdivision must outlive the continuation.
class PolyhedralHomotopy : public Continuation {
public:
    PolyhedralHomotopy(const Subdivision& subdivision, Random& random);

    PathLabel start(std::uint64_t path, Numbers point) const override;
    void parameters(std::uint64_t instance, Numbers values) const override;

    /// Gives the coefficients of the system at s = 0, by equation and by point of its support.
    const std::vector<Point>& coefficients() const { return coefficients_; }

private:
    const Subdivision& subdivision_;
    std::vector<Point> coefficients_;
    std::vector<std::uint64_t> first_paths_;
};

/// Goes on from the roots that a PolyhedralHomotopy leads to. The system has one factor in each equation.
/// See Morgan and Sommese, "Coefficient-parameter polynomial continuation", 1989.
class CoefficientHomotopy : public Continuation {
public:
    CoefficientHomotopy(const FactoredSystem& system, const Subdivision& subdivision,
                        const PolyhedralHomotopy& first_leg, std::vector<Point> starts);

    PathLabel start(std::uint64_t path, Numbers point) const override;
    bool is_real(std::uint64_t /*instance*/) const override { return is_real_; }

private:
    std::vector<Point> starts_;
    bool is_real_;
};

}  // namespace pathwarp
