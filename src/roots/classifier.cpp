#include "roots/classifier.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>

#include "algebra/limits.hpp"
#include "roots/local_dimension.hpp"

namespace pathwarp {
namespace {

/// A regular end stands for its cluster if there is one, since it has a proof.
const Endpoint& best_end_of(const Cluster& cluster) {
    return *std::min_element(cluster.begin(), cluster.end(), [](const Endpoint& a, const Endpoint& b) {
        return std::tuple(a.kind, a.target, a.path) < std::tuple(b.kind, b.target, b.path);
    });
}

/// Sets the parts that cannot be told from zero to zero, and tells whether that leaves a real point.
bool clean_singular(Endpoint& end) {
    bool is_real = true;
    for (std::size_t i = 0; i < end.point.size(); ++i) {
        const double error = end.proof.radius * (1 + std::abs(end.point[i]));
        if (std::abs(end.point[i].real()) <= error) end.exact[i].re = 0;
        if (std::abs(end.point[i].imag()) <= error) end.exact[i].im = 0;
        is_real = is_real && end.exact[i].is_real();
    }
    end.point = nearest_point(end.exact);
    return is_real;
}

}  // namespace

RootClassifier::RootClassifier(const FactoredSystem& system, const std::vector<Polynomial>& originals,
                               int singular_bits)
    : system_(system),
      originals_(originals),
      singular_bits_(singular_bits),
      has_repeated_factor_(!system.has_no_repeated_factor()),
      factor_tests_(system.size()) {
    for (const Polynomial& original : originals) original_tests_.emplace_back(original);
    for (int i = 0; i < system.size(); ++i) {
        for (const EquationFactor& factor : system[i]) {
            if (system[i].size() > 1) factor_tests_[i].emplace_back(factor.formula.expanded);
        }
    }
}

bool RootClassifier::needs_exact(const Point& point) const {
    const auto may_vanish = [&](const VanishingTest& test) { return test.may_vanish(point); };
    if (!originals_.empty()) return std::all_of(original_tests_.begin(), original_tests_.end(), may_vanish);
    return std::any_of(factor_tests_.begin(), factor_tests_.end(),
                       [&](const auto& tests) { return std::count_if(tests.begin(), tests.end(), may_vanish) > 1; });
}

Outcome<std::vector<Root>> RootClassifier::classify(std::vector<Endpoint> ends, Isolation isolation,
                                                    const Context& context) const {
    Outcome<std::vector<Root>> outcome;
    std::vector<Root>& roots = outcome.value;
    roots.reserve(ends.size());
    std::vector<Endpoint> intricate;
    for (Endpoint& end : ends) {
        if (end.kind == EndKind::failed) continue;
        if (!end.exact.empty()) {
            intricate.push_back(std::move(end));
        } else if (originals_.empty()) {
            roots.push_back(simple_root(std::move(end)));
        }
    }

    const std::vector<Cluster> clusters = gather_clusters(std::move(intricate));
    std::vector<Judgement> judgements(clusters.size(), {Verdict::extraneous});
    tbb::parallel_for(std::size_t{0}, clusters.size(), [&](std::size_t k) {
        // Singular points take too long for a job that is to stop.
        if (!context.is_cancelled() || clusters[k].front().kind == EndKind::regular)
            judgements[k] = judge(clusters[k], isolation);
    });
    // Every verdict but `root` comes from a lack of paths or rests on their number.
    const bool may_lack_ends = context.is_cancelled();
    for (std::size_t k = 0; k < clusters.size(); ++k) {
        const Verdict verdict = judgements[k].verdict;
        if (verdict == Verdict::extraneous || (may_lack_ends && verdict != Verdict::root)) continue;
        if (verdict == Verdict::non_isolated) {
            outcome.summary.paths.non_isolated += clusters[k].size();
            continue;
        }
        if (verdict == Verdict::excess_paths) outcome.summary.doubts.push_back({Doubt::ExcessPaths{}});
        if (verdict == Verdict::unclear_rank) outcome.summary.doubts.push_back({Doubt::UnclearRank{}});
        roots.push_back(make_root(clusters[k], judgements[k]));
    }
    return outcome;
}

/// No other factor vanishes at this regular end, so only the powers of its own factors can make it multiple.
Root RootClassifier::simple_root(Endpoint end) const {
    Root root = certified_root(std::move(end));
    if (has_repeated_factor_) root.multiplicity = checked_multiplicity(exponent_of(root.end.target));
    root.is_certified = root.multiplicity == 1;
    return root;
}

Root RootClassifier::make_root(const Cluster& cluster, const Judgement& judgement) const {
    Root root{.end = best_end_of(cluster), .multiplicity = checked_multiplicity(judgement.multiplicity)};
    for (const Endpoint& end : cluster) root.winding = std::max(root.winding, end.winding);
    root.is_certified =
        judgement.verdict == Verdict::root && root.multiplicity == 1 && root.end.proof.holds && originals_.empty();
    root.is_doubtful = judgement.verdict != Verdict::root;
    root.is_real =
        root.end.kind == EndKind::regular ? root.end.proof.reality == Reality::real : clean_singular(root.end);
    return root;
}

RootClassifier::Judgement RootClassifier::judge(const Cluster& cluster, Isolation isolation) const {
    const Endpoint& best = best_end_of(cluster);
    if (originals_.empty()) return judge_square(cluster, best, isolation);
    if (!all_vanish(original_tests_, best)) return {Verdict::extraneous};
    if (isolation != Isolation::tested && cluster.size() == 1 && best.kind == EndKind::singular)
        return {Verdict::non_isolated};
    return judge_overdetermined(cluster, best);
}

/// Multiplicities add up over the subsystems. A subsystem that holds the point and has no path to it has it on a
/// curve, since every isolated root has a path.
RootClassifier::Judgement RootClassifier::judge_square(const Cluster& cluster, const Endpoint& best,
                                                       Isolation isolation) const {
    std::map<std::uint64_t, std::vector<const Endpoint*>> by_subsystem;
    for (const Endpoint& end : cluster) by_subsystem[end.target].push_back(&end);
    if (subsystems_through(best) > by_subsystem.size()) return {Verdict::non_isolated};
    Judgement whole{Verdict::root};
    for (const auto& [subsystem, ends] : by_subsystem) {
        const int paths = static_cast<int>(ends.size());
        const bool is_lone_singular = paths == 1 && ends.front()->kind == EndKind::singular;
        if (is_lone_singular && isolation != Isolation::tested) return {Verdict::non_isolated};
        if (is_lone_singular || (paths > 1 && isolation != Isolation::known))
            whole.verdict = std::max(whole.verdict, judge_singular(*ends.front(), paths));
        if (whole.verdict == Verdict::non_isolated) break;
        whole.multiplicity += paths * exponent_of(subsystem);
    }
    return whole;
}

/// An isolated root of a square system has as many paths as its multiplicity.
RootClassifier::Verdict RootClassifier::judge_singular(const Endpoint& end, int paths) const {
    const FactoredSystem subsystem = system_.subsystem(end.target);
    const DualSpaceSize space = measure_dual_space({subsystem.polynomials(), end.exact, trusted_bits(end), paths});
    if (!space.is_clear) return Verdict::unclear_rank;
    return space.dimension > paths   ? Verdict::non_isolated
           : space.dimension < paths ? Verdict::excess_paths
                                     : Verdict::root;
}

/// The multiplicity in the square system only bounds that in the originals.
RootClassifier::Judgement RootClassifier::judge_overdetermined(const Cluster& cluster, const Endpoint& best) const {
    // Too few equations have no isolated root.
    if (std::ssize(originals_) < system_.size() || originals_.front().is_zero()) return {Verdict::non_isolated};
    mpz_class bound = 0;
    for (const Endpoint& end : cluster) bound += exponent_of(end.target);
    // The combinations' Jacobian is proved regular, so that of the originals has full rank.
    if (bound == 1 && best.kind == EndKind::regular && subsystems_through(best) == 1) return {Verdict::root, 1};
    DualSpaceQuery query{{}, best.exact, trusted_bits(best), limits::kMultiplicity};
    if (bound < query.bound) query.bound = static_cast<int>(bound.get_si());
    for (const Polynomial& original : originals_) query.equations.push_back(&original);
    const DualSpaceSize space = measure_dual_space(query);
    if (!space.is_clear) return {Verdict::unclear_rank, space.dimension};
    return {space.dimension > query.bound ? Verdict::non_isolated : Verdict::root, space.dimension};
}

std::size_t RootClassifier::subsystems_through(const Endpoint& end) const {
    // This is at most the number of subsystems, which is within the limit on paths.
    std::size_t count = 1;
    for (const std::vector<VanishingTest>& tests : factor_tests_) {
        const auto vanishing =
            std::count_if(tests.begin(), tests.end(), [&](const auto& test) { return test.vanishes(end); });
        count *= std::max<std::size_t>(1, vanishing);
    }
    return count;
}

/// A root of the subsystem counts as often as the product of the powers with which its factors occur.
mpz_class RootClassifier::exponent_of(std::uint64_t subsystem) const {
    mpz_class product = 1;
    for (int i = 0; i < system_.size(); subsystem /= system_[i++].size())
        product *= system_[i][subsystem % system_[i].size()].exponent;
    return product;
}

/// An end from a checkpoint may be less accurate than this attempt has asked for.
int RootClassifier::trusted_bits(const Endpoint& end) const { return std::min(singular_bits_, accurate_bits(end)); }

}  // namespace pathwarp
