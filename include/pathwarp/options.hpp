// How a job is run, and what became of its paths.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#pragma GCC visibility push(default)
namespace pathwarp {

enum class Backend {
    automatic,  ///< CUDA if there is a device and the job is large enough to repay it
    cpu,
    cuda,
};

enum class StartSystem {
    automatic,
    total_degree,
    multihomogeneous,
    polyhedral,
    regeneration,
    monodromy,  ///< only for the generic instance of a system with parameters
};

/// How cover() finds the optimum.
enum class Method {
    automatic,  ///< homotopy while the density is a polynomial and the job is short, otherwise the chain
    homotopy,
    chain,
};

/// Why no root is missing from a result, the strongest reason first.
enum class Completeness {
    proved,     ///< the certified roots reach a bound on their number
    counted,    ///< the roots match an exact count modulo a random prime
    numerical,  ///< it rests on the paths' verdicts alone
};

/// Which roots a result lists. Its counts are always those of all roots.
enum class RootFilter {
    all,
    real,
    positive,  ///< real, and above zero in every coordinate
};

/// The steps of the current stage, of which a job may have several. They are paths, or else the chain method's lattices
/// or Lloyd descents. The total of lattices can grow.
struct Progress {
    std::uint64_t done = 0;
    std::uint64_t total = 0;
};

struct Options {
    Backend backend = Backend::automatic;
    StartSystem start_system = StartSystem::automatic;
    Method method = Method::automatic;
    /// The relative distance from the optimum that the lower bound is to prove.
    double gap = 1e-6;
    /// 0 uses every core. The result does not depend on it.
    int threads = 0;
    std::uint64_t seed = 1;
    /// The CUDA devices that share the paths; by default the first.
    std::vector<int> devices = {};
    /// A file in which cover() and solve() save finished paths, and from which the same job resumes.
    std::string checkpoint = {};
    /// Called between chunks of steps, never from two threads at once.
    std::function<void(const Progress&)> progress = {};
    /// Once this is true, the job returns what it has, marked as cancelled.
    const std::atomic<bool>* cancel = nullptr;
    /// Lifts the budgets of the exact count and of a family's short instances, so that they take the time they need.
    bool verify = false;
    /// A file for the generic instance of a ParametricSolver or a cuda::BatchSolver. Its roots are read from there if
    /// the file exists, and are otherwise found and saved.
    std::string start_solutions = {};
    /// Multiplies the work that a family may spend on an instance that comes out short. It may be infinite.
    double budget = 1;
    /// This and `digits` serve solve() and ParametricSolver.
    RootFilter roots = RootFilter::all;
    /// Unless it is 0, each listed root is refined to so many significant digits, which are in Solution::decimals.
    int digits = 0;
    /// If it is set, cover() compares its optimum with Lloyd descent from so many random starts and an even one.
    std::optional<int> lloyd_starts = {};
    /// With this, solve() also lists the curves and surfaces of solutions.
    bool components = false;
};

struct PathCounts {
    std::uint64_t tracked = 0;
    std::uint64_t rescued = 0;  ///< taken over by the host, whatever their end
    std::uint64_t diverged = 0;
    std::uint64_t non_isolated = 0;  ///< ended on a curve or surface of solutions
    std::uint64_t failed = 0;
};

/// What every result says about the run behind it.
struct Report {
    bool complete() const { return doubts.empty(); }

    Backend backend = Backend::cpu;  ///< the one that ran
    StartSystem start_system = StartSystem::total_degree;
    std::uint64_t seed = 0;
    PathCounts paths;
    /// Taken from the checkpoint, counting each stage.
    std::uint64_t resumed_paths = 0;
    bool cancelled = false;
    /// Each reason why the result may be incomplete.
    std::vector<std::string> doubts;
    /// It is `numerical` whenever there is a doubt.
    Completeness completeness = Completeness::numerical;
    /// Each case in which a slower processor or kernel stood in, with its cause. They do not affect the result.
    std::vector<std::string> fallbacks = {};
};

}  // namespace pathwarp
#pragma GCC visibility pop
