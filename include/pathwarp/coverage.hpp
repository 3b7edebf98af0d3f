// Optimal placement of vehicles on a line.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "pathwarp/errors.hpp"
#include "pathwarp/options.hpp"

#pragma GCC visibility push(default)
namespace pathwarp {

/// Minimise the integral over the interval of min_i f((p_i - x)^2) density(x) / 2.
struct CoverageProblem {
    /// A polynomial in x that is nowhere negative on the interval.
    std::string density;
    /// Each end means the shortest decimal that rounds to it, so 0.1 is exactly a tenth.
    std::array<double, 2> interval = {0, 1};
    int vehicles = 1;
    /// f: a polynomial in s, the squared distance, that is non-negative, non-decreasing and not constant.
    std::string cost = "s";
};

/// By the eigenvalues of the cost's Hessian.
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
    /// Every critical point with distinct positions inside the interval, by cost.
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
