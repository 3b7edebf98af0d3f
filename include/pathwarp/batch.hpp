// Many instances of one problem per call. The work for generic values is done once, in the constructor.
// One object serves one thread at a time; separate objects are independent.
#pragma once

#include <span>

#include "pathwarp/coverage.hpp"
#include "pathwarp/solve.hpp"

#pragma GCC visibility push(default)
namespace pathwarp {

struct Instance {
    std::vector<Solution> solutions;
    /// How many fewer roots it has than a generic instance, counting multiplicity.
    int missing = 0;
    /// Whether it was solved afresh from a start system, as paths from the generic roots were not enough.
    bool retried = false;
    bool has_non_isolated = false;
    /// If false, a missing root may exist; the report says why.
    bool complete = true;
    /// If true, singular roots and curves were left aside, and `complete` speaks only of the regular roots.
    bool regular_only = false;
    SolutionCounts counts = {};
};

struct Sweep {
    std::vector<Instance> instances;
    Report report;
    /// See ParametricSolver::generic_root_count(). It is 0 if the job was cancelled before that was known.
    int generic_roots = 0;
};

/// Solves the generic instance and the given ones as one job, which may have a checkpoint. `parameters` holds the
/// values of one instance after another, and sets the typical magnitudes.
Sweep solve_each(const System& system, std::span<const std::complex<double>> parameters, const Options& options = {});

class ParametricSolver {
public:
    /// `typical` gives the usual magnitude of each parameter, if that is far from 1.
    explicit ParametricSolver(const System& system, const Options& options = {},
                              const std::vector<double>& typical = {});

    /// The isolated roots of a generic instance, counting multiplicity; after monodromy, the regular ones. If the
    /// constructor was cancelled, this is 0, and each solve() begins with the generic instance.
    int generic_root_count() const;

    /// `parameters` holds the values of one instance after another.
    Sweep solve(std::span<const double> parameters) const;
    Sweep solve(std::span<const std::complex<double>> parameters) const;

private:
    struct State;
    std::shared_ptr<const State> state_;
};

/// Coverage problems that differ only in the coefficients of their densities.
struct CoverageFamily {
    int degree = 2;
    std::array<double, 2> interval = {0, 1};
    int vehicles = 1;
    std::string cost = "s";
};

enum class PlacementStatus : int {
    optimal,
    doubtful,  ///< not every path is accounted for, so a better placement may exist
    /// The density is negative somewhere, zero or not finite, or its scale would put the cost beyond about 1e-289 to
    /// 1e289. The positions and the cost are NaN.
    inadmissible,
};

struct Placements {
    /// These are the ascending positions of one density after another.
    std::vector<double> positions;
    std::vector<double> costs;
    std::vector<PlacementStatus> statuses;
    Report report;
};

class CoverageSolver {
public:
    explicit CoverageSolver(const CoverageFamily& family, const Options& options = {});

    /// `coefficients` holds degree + 1 numbers for each density, the constant first.
    Placements solve(std::span<const double> coefficients) const;

private:
    struct State;
    std::shared_ptr<const State> state_;
};

}  // namespace pathwarp
#pragma GCC visibility pop
