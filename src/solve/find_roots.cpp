#include "solve/find_roots.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "kernels/point_key.hpp"
#include "roots/local_dimension.hpp"
#include "roots/vanishing.hpp"
#include "solve/strategy.hpp"

namespace pathwarp {
namespace {

/// A job in doubt is done once more, unless it is larger than this.
constexpr std::uint64_t kMostRepeatedPaths = 1'000'000;

/// The ends, in any subsystems, that lie at one point.
using Cluster = std::vector<Endpoint>;

std::vector<Cluster> gather_clusters(std::vector<Endpoint> ends) {
    std::vector<std::pair<double, std::size_t>> keyed;
    for (std::size_t k = 0; k < ends.size(); ++k) {
        keyed.emplace_back(point_key(cells_of(ends[k].point), static_cast<int>(ends[k].point.size()), 0, 0), k);
    }
    std::sort(keyed.begin(), keyed.end());
    constexpr double kSameKey = 1e-10;
    std::vector<Cluster> clusters;
    std::vector<double> keys;
    for (const auto& [key, index] : keyed) {
        std::size_t found = clusters.size();
        for (std::size_t c = clusters.size(); c-- > 0 && keys[c] > key - kSameKey;) {
            if (may_coincide(clusters[c].front(), ends[index])) found = c;
        }
        if (found == clusters.size()) {
            clusters.emplace_back();
            keys.push_back(key);
        }
        clusters[found].push_back(std::move(ends[index]));
    }
    return clusters;
}

/// Decides what each end is in the whole system, from what it is in its subsystem.
class RootJudge {
public:
    enum class Verdict { root, non_isolated, extraneous, inconsistent };

    RootJudge(const FactoredSystem& system, const std::vector<Polynomial>& originals, int bits)
        : system_(system), originals_(originals), bits_(bits), factor_tests_(system.size()) {
        for (const Polynomial& original : originals) original_tests_.emplace_back(original);
        for (int i = 0; i < system.size(); ++i) {
            for (std::size_t j = 0; j < system[i].size() && system[i].size() > 1; ++j) {
                factor_tests_[i].emplace_back(system[i][j].formula.expanded);
            }
        }
    }

    /// Whether telling what the point is takes more than doubles.
    bool needs_exact(const Point& point) const {
        const auto may_vanish = [&](const VanishingTest& test) { return test.may_vanish(point); };
        if (!originals_.empty()) return std::all_of(original_tests_.begin(), original_tests_.end(), may_vanish);
        return std::any_of(factor_tests_.begin(), factor_tests_.end(), [&](const auto& tests) {
            return std::count_if(tests.begin(), tests.end(), may_vanish) > 1;
        });
    }

    /// A regular root of one subsystem at which no other factor vanishes.
    Root simple_root(Endpoint end) const {
        const int multiplicity = exponent_of(end.target);
        const bool is_real = end.proof.reality == Reality::real;
        return {
            .end = std::move(end), .multiplicity = multiplicity, .is_real = is_real, .is_certified = multiplicity == 1};
    }

    Verdict judge(const Cluster& cluster, Root& root) const {
        const auto regular_first = [](const Endpoint& a, const Endpoint& b) {
            return std::tuple(a.kind, a.target, a.path) < std::tuple(b.kind, b.target, b.path);
        };
        root.end = *std::min_element(cluster.begin(), cluster.end(), regular_first);
        for (const Endpoint& end : cluster) root.winding = std::max(root.winding, end.winding);
        const auto vanishes = [&](const VanishingTest& test) { return test.vanishes(root.end); };
        if (!std::all_of(original_tests_.begin(), original_tests_.end(), vanishes)) return Verdict::extraneous;
        const Verdict verdict = originals_.empty() ? judge_square(cluster, root) : judge_overdetermined(cluster, root);
        root.is_certified = root.multiplicity == 1 && root.end.proof.holds && originals_.empty();
        root.is_real =
            root.end.kind == EndKind::regular ? root.end.proof.reality == Reality::real : clean_singular(root.end);
        return verdict;
    }

private:
    /// Sets the parts that cannot be told from zero to zero, and tells whether that leaves a real point.
    static bool clean_singular(Endpoint& end) {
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

    std::size_t subsystems_through(const Endpoint& end) const {
        std::size_t count = 1;
        for (const std::vector<VanishingTest>& tests : factor_tests_) {
            const auto vanishing =
                std::count_if(tests.begin(), tests.end(), [&](const auto& test) { return test.vanishes(end); });
            count *= std::max<std::size_t>(1, vanishing);
        }
        return count;
    }

    int exponent_of(std::uint64_t subsystem) const {
        int product = 1;
        for (int i = 0; i < system_.size(); subsystem /= system_[i++].size()) {
            product *= system_[i][subsystem % system_[i].size()].exponent;
        }
        return product;
    }

    /// An isolated root of a square system has as many paths as its multiplicity, which checks the numerical ranks.
    Verdict judge_singular(const Endpoint& end, int paths) const {
        const FactoredSystem subsystem = system_.subsystem(end.target);
        const DualSpaceQuery query{subsystem.polynomials(), end.exact, bits_, paths};
        const std::optional<int> dimension = dual_space_dimension(query, kRankShare);
        if (dimension == paths || dual_space_dimension(query, dimension ? 0.45 : 0.8) == paths) return Verdict::root;
        return dimension ? Verdict::inconsistent : Verdict::non_isolated;
    }

    /// Multiplicities add up over the subsystems. One that has the point on a curve need not have a path to it.
    Verdict judge_square(const Cluster& cluster, Root& root) const {
        std::map<std::uint64_t, std::vector<const Endpoint*>> by_subsystem;
        for (const Endpoint& end : cluster) by_subsystem[end.target].push_back(&end);
        if (!root.end.exact.empty() && subsystems_through(root.end) > by_subsystem.size()) return Verdict::non_isolated;
        root.multiplicity = 0;
        for (const auto& [subsystem, ends] : by_subsystem) {
            const int paths = static_cast<int>(ends.size());
            if (paths > 1 || ends.front()->kind == EndKind::singular) {
                const Verdict verdict = judge_singular(*ends.front(), paths);
                if (verdict == Verdict::non_isolated) return verdict;
                if (verdict == Verdict::inconsistent) return root.multiplicity += paths, verdict;
            }
            root.multiplicity += paths * exponent_of(subsystem);
        }
        return Verdict::root;
    }

    Verdict judge_overdetermined(const Cluster& cluster, Root& root) const {
        DualSpaceQuery query{{}, root.end.exact, bits_, 0};
        for (const Polynomial& original : originals_) query.equations.push_back(&original);
        for (const Endpoint& end : cluster) query.bound += exponent_of(end.target);
        const std::optional<int> dimension = dual_space_dimension(query, kRankShare);
        root.multiplicity = dimension.value_or(0);
        return dimension ? Verdict::root : Verdict::non_isolated;
    }

    static constexpr double kRankShare = 0.65;

    const FactoredSystem& system_;
    const std::vector<Polynomial>& originals_;
    int bits_;
    std::vector<std::vector<VanishingTest>> factor_tests_;
    std::vector<VanishingTest> original_tests_;
};

Caution caution_for(const RootSearch& search, const FactoredSystem& system) {
    Caution caution = Caution::for_equations(system.polynomials());
    if (!search.originals.empty()) {  // the random multipliers bring no near-degeneracy
        std::vector<const Polynomial*> originals;
        for (const Polynomial& original : search.originals) originals.push_back(&original);
        caution.height = Caution::for_equations(originals).height;
    }
    if (search.height) caution.height = std::min(caution.height, *search.height);
    return caution;
}

std::vector<Root> attempt(const RootSearch& search, const FactoredSystem& system, const Caution& caution, Run& run) {
    PathOptions path_options{.caution = caution, .keeps = search.keeps};
    const RootJudge judge(system, search.originals, path_options.caution.singular_bits());
    path_options.needs_exact = [&](const Endpoint& end) {
        return judge.needs_exact(end.point) || (search.needs_exact && search.needs_exact(end));
    };

    std::vector<Root> roots;
    std::vector<Endpoint> intricate;
    std::vector<Endpoint> ends = find_ends(system, search.groups, path_options, run);
    roots.reserve(ends.size());
    for (Endpoint& end : ends) {
        if (end.kind == EndKind::failed) continue;
        if (!end.exact.empty()) {
            intricate.push_back(std::move(end));
        } else if (search.originals.empty()) {
            roots.push_back(judge.simple_root(std::move(end)));
        }
    }

    const std::vector<Cluster> clusters = gather_clusters(std::move(intricate));
    std::vector<Root> judged(clusters.size());
    std::vector<RootJudge::Verdict> verdicts(clusters.size(), RootJudge::Verdict::extraneous);
    tbb::parallel_for(std::size_t{0}, clusters.size(), [&](std::size_t k) {
        if (!run.is_cancelled() || clusters[k].front().kind == EndKind::regular)
            verdicts[k] = judge.judge(clusters[k], judged[k]);
    });
    if (run.is_cancelled()) run.note_cancellation();
    for (std::size_t k = 0; k < clusters.size(); ++k) {
        switch (verdicts[k]) {
            case RootJudge::Verdict::extraneous: break;
            case RootJudge::Verdict::non_isolated: run.report.paths.non_isolated += clusters[k].size(); break;
            case RootJudge::Verdict::inconsistent:
                run.doubt("a singular root has more paths than its multiplicity, so it may hide another root");
                [[fallthrough]];
            case RootJudge::Verdict::root: roots.push_back(std::move(judged[k]));
        }
    }
    return roots;
}

}  // namespace

std::vector<Root> find_roots(const RootSearch& search, Run& run) {
    const FactoredSystem system = FactoredSystem::factor(search.equations);
    Caution caution = caution_for(search, system);
    const Report before = run.report;
    std::vector<Root> roots = attempt(search, system, caution, run);
    const bool is_affordable = run.report.paths.tracked - before.paths.tracked <= kMostRepeatedPaths;
    if (run.report.doubts.size() == before.doubts.size() || run.is_cancelled() || !is_affordable) return roots;
    // Other random choices lead along other paths.
    run.report = before;
    ++caution.tightenings;
    return attempt(search, system, caution, run);
}

}  // namespace pathwarp
