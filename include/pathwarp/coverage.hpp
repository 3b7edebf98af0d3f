// Optimal placement of vehicles on a line.
#pragma once

#include <array>
#include <limits>
#include <string>
#include <vector>

#include "pathwarp/errors.hpp"
#include "pathwarp/options.hpp"

#pragma GCC visibility push(default)
namespace pathwarp {

/// A density given by samples, in any order. It is zero outside them.
struct DensityTable {
    std::vector<double> positions = {};
    std::vector<double> weights = {};
    /// If true, a weight is the mass of a bin around its position. Otherwise the samples are joined by straight lines.
    bool is_histogram = false;
};

/// Minimise the integral over the interval of min_i f((p_i - x)^2) density(x) / 2.
struct CoverageProblem {
    /// A polynomial in x that is nowhere negative on the interval, or a weighted sum of normal(mean, sd),
    /// laplace(mean, scale) and exponential(rate). Empty if the table gives the density.
    std::string density = {};
    /// Each end means the shortest decimal that rounds to it, so 0.1 is exactly a tenth.
    /// Unless the density is a polynomial, the ends may be infinite.
    std::array<double, 2> interval = {-std::numeric_limits<double>::infinity(),
                                      std::numeric_limits<double>::infinity()};
    int vehicles = 1;
    /// f: a polynomial in s, the squared distance, that is non-negative, non-decreasing and not constant.
    std::string cost = "s";
    DensityTable table = {};
};

/// The eigenvalues of the cost's Hessian decide the kind.
enum class CriticalKind { minimum, saddle, maximum, degenerate };

struct CriticalPoint {
    std::vector<double> positions;
    double cost = 0;
    CriticalKind kind = CriticalKind::minimum;
};

struct Coverage {
    /// Ascending. Empty only if the report is not complete.
    std::vector<double> positions;
    double cost = 0;
    /// Every placement that ties for the least cost, `positions` first.
    std::vector<std::vector<double>> minimizers;
    /// The ends of the cells, one more than there are vehicles, and the density's integral over each cell.
    std::vector<double> boundaries;
    std::vector<double> masses;
    Method method = Method::homotopy;
    /// No placement costs less. The chain method proves it, also where homotopy has found the optimum.
    double lower_bound = 0;
    /// Homotopy lists every critical point with distinct positions inside the interval, by cost.
    std::vector<CriticalPoint> critical_points;
    Report report;
};

/// Finds the global optimum. Throws InputError or DeviceError.
Coverage cover(const CoverageProblem& problem, const Options& options = {});

struct Descent {
    CriticalPoint end;
    int iterations = 0;
    bool converged = false;
};

/// Lloyd descent from one position for each vehicle, to a critical point that need not be optimal. Throws InputError.
Descent lloyd(const CoverageProblem& problem, const std::vector<double>& start);

}  // namespace pathwarp
#pragma GCC visibility pop
