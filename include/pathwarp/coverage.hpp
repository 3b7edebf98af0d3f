// Optimal placement of vehicles on a line.
#pragma once

#include <array>
#include <cstddef>
#include <limits>
#include <optional>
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
    /// If true, a weight is the mass of a bin around its position, or with one position more, of the bin between two
    /// ascending edges. Otherwise the samples are joined by straight lines.
    bool is_histogram = false;
};

/// Point masses, in any order and with repeats. Each double means itself, as do the interval's ends and the fixed
/// vehicles of their problem.
struct Samples {
    std::vector<double> positions = {};
    /// There is one for each position, or none if each has the weight 1.
    std::vector<double> weights = {};
};

/// Minimise the integral over the interval of min_i f(|p_i - x|) density(x) / 2, or that sum over the samples.
struct CoverageProblem {
    /// A formula in x that is nowhere negative on the interval, in which named densities such as normal(mean, sd) may
    /// stand. Empty if the table or the samples are given.
    std::string density = {};
    /// Each end means the shortest decimal that rounds to it, so 0.1 is exactly a tenth.
    /// Unless the density is a polynomial, the ends may be infinite.
    std::array<double, 2> interval = {-std::numeric_limits<double>::infinity(),
                                      std::numeric_limits<double>::infinity()};
    /// The fixed vehicles count among these.
    int vehicles = 1;
    /// f: a polynomial in the distance d and in s = d^2 that is non-negative, non-decreasing and not constant. For
    /// samples it must be convex in d.
    std::string cost = "s";
    DensityTable table = {};
    Samples samples = {};
    /// If true, the interval's two ends are one place.
    bool ring = false;
    /// The positions of the vehicles that are already placed.
    std::vector<double> fixed = {};
    /// A constant such as "1/3" or "2*pi" takes the place of that end of `interval`. An empty text leaves it.
    std::array<std::string, 2> exact_interval = {};
    /// Further vehicles are placed at these constants.
    std::vector<std::string> exact_fixed = {};
};

/// The eigenvalues of the cost's Hessian decide the kind.
enum class CriticalKind { minimum, saddle, maximum, degenerate };

struct CriticalPoint {
    std::vector<double> positions;
    double cost = 0;
    CriticalKind kind = CriticalKind::minimum;
};

struct Descent {
    CriticalPoint end;
    int iterations = 0;
    bool converged = false;
    /// As for Coverage. A survey's descents have none.
    std::vector<std::string> warnings = {};
};

struct LloydOutcome {
    Descent descent;
    int starts = 1;
    /// Its cost is above the optimum by this share, which is 0 if it is optimal.
    double excess = 0;
};

struct LloydSurvey {
    /// A descent that was cancelled is not counted.
    int starts = 0;
    int misses = 0;
    /// Where the random starts ended, by cost.
    std::vector<LloydOutcome> outcomes;
    /// This descent starts from evenly spaced vehicles.
    LloydOutcome symmetric;
};

struct Coverage {
    /// Ascending. Empty only if the report is not complete. If there are more vehicles than distinct samples, it has
    /// only those that are needed, and a warning says so.
    std::vector<double> positions;
    double cost = 0;
    /// Every placement that ties for the least cost, `positions` first.
    std::vector<std::vector<double>> minimizers;
    /// The ends of the cells, one more than there are vehicles, and the density's integral over each cell. On a
    /// ring, the last end is the first one a turn further, so one of them may lie outside the interval.
    std::vector<double> boundaries;
    std::vector<double> masses;
    Method method = Method::homotopy;
    /// No placement costs less. The chain method proves it, also where homotopy has found the optimum.
    double lower_bound = 0;
    /// Homotopy lists every critical point with distinct positions inside the interval, by cost.
    std::vector<CriticalPoint> critical_points;
    Report report;
    /// The mean of the squared distance to the nearest vehicle, whatever the cost is. NaN if the tail is too heavy.
    double mean_squared_error = std::numeric_limits<double>::quiet_NaN();
    /// 10 log10 of the variance over the mean squared error. NaN on a ring, which has no variance.
    double signal_to_noise_db = std::numeric_limits<double>::quiet_NaN();
    /// For samples, the index of each one's vehicle, and how many samples each vehicle has.
    std::vector<int> labels = {};
    std::vector<std::size_t> sample_counts = {};
    /// Each says how the problem may not be the one that was meant.
    std::vector<std::string> warnings = {};
    /// It is there with Options::lloyd_starts, unless the job was cancelled early.
    std::optional<LloydSurvey> lloyd = {};
};

/// Finds the global optimum. Throws InputError or DeviceError.
Coverage cover(const CoverageProblem& problem, const Options& options = {});

/// Lloyd descent from one position for each vehicle that is not fixed, to a critical point that need not be optimal.
/// Throws InputError.
Descent lloyd(const CoverageProblem& problem, const std::vector<double>& start);

/// Does the same, but gives nothing if `cancel` becomes true first.
std::optional<Descent> lloyd_until(const CoverageProblem& problem, const std::vector<double>& start,
                                   const std::atomic<bool>& cancel);

/// Draws what cover() gave for this problem, as SVG. Throws InputError.
std::string plot(const CoverageProblem& problem, const Coverage& coverage, const std::string& caption = {});

}  // namespace pathwarp
#pragma GCC visibility pop
