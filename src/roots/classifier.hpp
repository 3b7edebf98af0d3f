// Decides what each end is in the whole system, from what it is in its subsystem.
#pragma once

#include "jobs/outcome.hpp"
#include "roots/clusters.hpp"
#include "roots/root.hpp"
#include "roots/vanishing.hpp"
#include "runtime/context.hpp"
#include "start/factored_system.hpp"

namespace pathwarp {

/// How a singular end is told from a point of a curve.
enum class Isolation {
    tested,   ///< by its dual space
    counted,  ///< likewise, but the end of a single path is no root, since the count will show if one is missing
    known,    ///< the system is square and has no curve, so a root's multiplicity is its number of paths
};

class RootClassifier {
public:
    /// If there are `originals`, the system consists of random combinations of them, and only their roots count.
    /// Singular ends are accurate to `singular_bits`. Both lists must outlive the classifier.
    RootClassifier(const FactoredSystem& system, const std::vector<Polynomial>& originals, int singular_bits);

    /// Whether telling what the point is takes more than doubles.
    bool needs_exact(const Point& point) const;

    /// Returns each isolated root once, and counts the paths that ended on a curve or surface. An end's target is its
    /// subsystem. In a cancelled job some ends are missing, so only the roots that hold without them are returned.
    Outcome<std::vector<Root>> classify(std::vector<Endpoint> ends, Isolation isolation, const Context& context) const;

private:
    /// Of two verdicts on one point, the later one in this list prevails.
    enum class Verdict { root, excess_paths, unclear_rank, non_isolated, extraneous };

    struct Judgement {
        Verdict verdict;
        mpz_class multiplicity = 0;
    };

    Judgement judge(const Cluster& cluster, Isolation isolation) const;
    Judgement judge_square(const Cluster& cluster, const Endpoint& best, Isolation isolation) const;
    Judgement judge_overdetermined(const Cluster& cluster, const Endpoint& best) const;
    Verdict judge_singular(const Endpoint& end, int paths) const;
    Root make_root(const Cluster& cluster, const Judgement& judgement) const;
    Root simple_root(Endpoint end) const;
    std::size_t subsystems_through(const Endpoint& end) const;
    mpz_class exponent_of(std::uint64_t subsystem) const;
    int trusted_bits(const Endpoint& end) const;

    const FactoredSystem& system_;
    const std::vector<Polynomial>& originals_;
    int singular_bits_;
    bool has_repeated_factor_;
    std::vector<std::vector<VanishingTest>> factor_tests_;
    std::vector<VanishingTest> original_tests_;
};

}  // namespace pathwarp
