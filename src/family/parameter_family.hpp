// A system with parameters, solved once at random complex values. Its other instances need only those roots' paths.
#pragma once

#include "algebra/system.hpp"
#include "track/path_solver.hpp"

namespace pathwarp {

class ParameterFamily {
public:
    /// `magnitudes` has one positive number for each parameter, or is empty for ones.
    ParameterFamily(PolynomialSystem system, std::vector<double> magnitudes, Run& run);

    const PolynomialSystem& system() const { return system_; }
    /// The unknowns are scaled by 2 to these powers.
    const std::vector<int>& exponents() const { return exponents_; }
    const std::vector<Point>& roots() const { return roots_; }
    /// Counting multiplicity.
    int root_count() const { return root_count_; }
    /// False if paths from the generic roots could miss a root: the system is not square, or those roots are not all
    /// regular, or not surely all.
    bool is_trackable() const { return is_trackable_; }

    /// From the generic parameters along a straight line to a path's own.
    Homotopy homotopy(ParameterKind kind) const;

    /// The system at these values, in the author's units.
    PolynomialSystem at(const ExactPoint& values) const;

    /// For each instance, the regular roots that its paths reach. Paths that fail leave no doubt in the run's report,
    /// because the caller solves a short instance afresh.
    std::vector<std::vector<Endpoint>> track(std::span<const ExactPoint> instances, Run& run) const;

    /// How many instances to track at once.
    std::size_t block_size() const {
        return std::max<std::size_t>(1, (1U << 18U) / std::max<std::size_t>(1, roots_.size()));
    }

private:
    PolynomialSystem system_;
    std::vector<int> exponents_;
    std::vector<Formula> scaled_;
    ExactPoint generic_;
    std::vector<Point> roots_;
    int root_count_ = 0;
    int degree_ = 1;
    bool is_trackable_ = false;
};

}  // namespace pathwarp
