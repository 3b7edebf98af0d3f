// A system with parameters, solved once at random complex values. Its other instances need only those roots' paths.
// Morgan and Sommese, "Coefficient-parameter polynomial continuation", 1989.
#pragma once

#include "algebra/system.hpp"
#include "jobs/job_context.hpp"
#include "jobs/outcome.hpp"
#include "track/endpoint.hpp"

namespace pathwarp {

class ParameterFamily {
public:
    /// Solves the generic instance. `magnitudes` has one positive number for each parameter, or is empty for ones.
    /// The summary has no doubts, because the instances of a family in doubt are each solved on their own.
    static Outcome<ParameterFamily> solve_generic(PolynomialSystem system, std::vector<double> magnitudes,
                                                  const JobContext& context);

    const PolynomialSystem& system() const { return system_; }
    const std::vector<double>& magnitudes() const { return magnitudes_; }
    /// The unknowns are scaled by 2 to these powers.
    const std::vector<int>& exponents() const { return exponents_; }
    const std::vector<Point>& roots() const { return roots_; }
    /// Counts the generic roots with their multiplicities.
    int root_count() const { return root_count_; }
    /// False if paths from the generic roots could miss a root: the system is not square, or those roots are not all
    /// regular, or not surely all.
    bool is_trackable() const { return is_trackable_; }
    /// If the generic solve was cancelled, the family has no roots and cannot be tracked.
    bool was_cancelled() const { return was_cancelled_; }

    /// Leads from the generic parameters along a straight line to a path's own.
    Homotopy homotopy(ParameterKind kind) const;

    /// The system at these values, in the author's units.
    PolynomialSystem at(const ExactPoint& values) const;

    /// Gives each instance the distinct regular roots that its paths reach. Paths that fail leave no doubt, because the
    /// caller solves a short instance afresh.
    Outcome<std::vector<std::vector<Endpoint>>> track(std::span<const ExactPoint> instances,
                                                      const JobContext& context) const;

    /// How many instances to track at once.
    std::size_t block_size() const;

private:
    ParameterFamily(PolynomialSystem system, std::vector<double> magnitudes)
        : system_(std::move(system)), magnitudes_(std::move(magnitudes)) {}

    Summary find_generic_roots(const JobContext& context);

    PolynomialSystem system_;
    std::vector<double> magnitudes_;
    std::vector<int> exponents_;
    std::vector<Formula> scaled_;
    ExactPoint generic_;
    std::vector<Point> roots_;
    int root_count_ = 0;
    int degree_ = 1;
    bool is_trackable_ = false;
    /// An instance that has as many roots as the generic one is complete for the same reason.
    std::optional<Completeness> completeness_;
    bool was_cancelled_ = false;
};

}  // namespace pathwarp
