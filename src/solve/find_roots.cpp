#include "solve/find_roots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <deque>

#include "algebra/limits.hpp"
#include "count/constant_field.hpp"
#include "solve/count_budget.hpp"
#include "solve/counted_search.hpp"
#include "solve/nearness.hpp"

namespace pathwarp {
namespace {

struct RetryTuning {
    /// A job in doubt is done again only if it has at most this many paths. A higher limit settles more doubts, and
    /// doubles the time of longer jobs.
    static constexpr std::uint64_t kMostRepeatedPaths = 1'000'000;
    /// While a rank is unclear, singular ends are found to these numbers of bits in turn. They are about what
    /// double-doubles and numbers of 256 and 1024 bits reach, and each step is many times as slow as the last.
    static constexpr std::array kAccuracies{84, 200, Caution::kMostSingularBits};
    /// If at most this share of the paths is open, the lanes take those before anything is counted, since that may
    /// leave nothing to count. A larger share spares more counts, and follows more paths that have no root.
    static constexpr double kFewOpenPaths = 0.03;
    /// After an attempt that fell short of the count, the next one is as cautious as if the height h were 2 h plus
    /// this.
    static constexpr int kAddedHeight = 20;
};

/// Gives nothing if the accuracy cannot rise any more.
std::optional<int> next_accuracy(const Caution& caution) {
    const auto& all = RetryTuning::kAccuracies;
    const auto* next = std::upper_bound(all.begin(), all.end(), caution.singular_bits());
    return next == all.end() ? std::nullopt : std::optional(*next);
}

Caution caution_for(const RootSearch& search, const FactoredSystem& system) {
    Caution caution = Caution::for_equations(system.polynomials());
    // The random multipliers bring no near-degeneracy, so only the originals' numbers count.
    if (!search.originals.empty()) {
        std::vector<const Polynomial*> originals;
        for (const Polynomial& original : search.originals) originals.push_back(&original);
        caution.height = Caution::for_equations(originals).height;
    }
    if (search.height) caution.height = std::min(caution.height, *search.height);
    return caution;
}

/// Gives the height that the sizes of the roots call for, or 0 if every path has ended at a regular root.
int height_of_roots(const std::vector<Root>& roots, const PathCounts& paths) {
    int height = 0;
    std::vector<Point> points;
    for (const Root& root : roots) {
        points.push_back(root.end.point);
        if (is_tracked_multiple(root))
            height = std::max(height, coordinate_span(std::span(&points.back(), 1), accurate_bits(root.end)));
    }
    return paths.diverged + paths.non_isolated > 0 ? std::max(height, coordinate_span(points)) : height;
}

class RootFinder {
public:
    using Roots = Outcome<std::vector<Root>>;

    RootFinder(const RootSearch& search, const JobContext& context)
        : search_(search),
          context_(context),
          system_(search.factors ? *search.factors : FactoredSystem::factor(search.equations)),
          caution_(caution_for(search, system_)),
          may_count_(context.platform().counts_roots && search.may_count && !search.keeps_only_ascending) {}

    Roots run() {
        // Version 1 of the checkpoint has no open paths, and fixes the order of the attempts.
        const bool may_defer = !search_.keeps_only_ascending && !context_.follows_version_1();
        // The stages of a regeneration cannot wait for the count.
        if (may_defer && context_.options().start_system == StartSystem::regeneration && !caution_.trusts_growth())
            count(generous_count_budget());
        std::unique_ptr<Attempt> attempt =
            begin_attempt(may_defer ? Effort::doubles : Effort::full, search_.first_ends);
        const auto open = static_cast<double>(attempt->open_paths().size());
        const PathCounts& paths = attempt->counts();
        if (open <= RetryTuning::kFewOpenPaths * static_cast<double>(paths.tracked))
            attempt->follow(0, attempt->open_paths().size(), {Effort::double_doubles});
        if (std::optional<Roots> proved = proved_by_bound(*attempt)) return std::move(*proved);
        const double generous = generous_count_budget();
        const bool is_generous =
            search_.count || (search_.counts_generously && !is_hopeless_count(attempt->regular_ends(), generous));
        if (count(std::max(is_generous ? generous : 0, count_budget(search_, *attempt)))) {
            if (search_.needs_huge_roots || context_.options().verify) return up_to_the_count(std::move(attempt));
            if (std::optional<Roots> found = counted_->matching(*attempt)) return std::move(*found);
        }
        return by_paths_alone(std::move(attempt));
    }

private:
    std::unique_ptr<Attempt> begin_attempt(Effort effort, const FindEnds& find = find_ends) {
        PathOptions options{.caution = caution_,
                            .effort = effort,
                            .is_counted = counted_ && counted_->is_counted(),
                            .allowance = search_.allowance};
        if (context_.options().verify) options.most_deferring_paths = limits::kPaths;
        stages_.push_back(context_.stage(fmt::format("attempt {}", stages_.size() + 1)));
        return std::make_unique<Attempt>(search_, system_, options, stages_.back(), find);
    }

    /// No further attempt is made without an allowance for its rescues. Every rank gets the same answer.
    bool may_try_again() {
        if (context_.is_cancelled()) return false;
        if (search_.allowance == nullptr || !std::isfinite(search_.allowance->total())) return true;
        return context_.stage(fmt::format("budget {}", ++budget_checks_))
                   .agree_on(is_spent(search_.allowance) ? 0 : 1) > 0;
    }

    bool count(double operations) {
        if (!may_count_ || context_.is_cancelled()) return false;
        const auto unless_verifying = [&](double budget) {
            return context_.options().verify ? HUGE_VAL : within_allowance(budget, search_.allowance);
        };
        if (!counted_)
            counted_.emplace(search_, stream_of_primes(search_.equations, context_),
                             unless_verifying(last_lifting_budget()), context_);
        return counted_->count(unless_verifying(operations));
    }

    /// The number of paths is a bound that holds for any constant terms. A system that has so many regular roots has no
    /// other solution at all, by Zariski's main theorem. A bound of zero says nothing of curves.
    std::optional<Roots> proved_by_bound(Attempt& attempt) {
        if (!attempt.have_all_arrived() || !search_.originals.empty()) return std::nullopt;
        const bool is_one_system = system_.subsystem_count() == 1 && system_.has_no_repeated_factor();
        const double budget = count_budget(search_, attempt);
        Roots found = is_one_system ? std::move(attempt).roots(Isolation::tested) : attempt.roots(Isolation::tested);
        const bool is_proved =
            found.summary.paths.non_isolated == 0 && std::ranges::all_of(found.value, &Root::is_certified);
        if (!is_one_system && !is_proved) return std::nullopt;
        found.summary.completeness = Completeness::proved;
        const std::uint64_t paths = found.summary.paths.tracked;
        if (paths > 0 && (is_one_system || paths >= system_.bezout_number())) {
            found.summary.dimension = 0;
        } else {
            count(budget);
            take_dimension(counted_dimension(), found.summary);
        }
        return found;
    }

    /// Whether the count is that for generic values of the irrational constants, which may have other curves.
    bool is_count_generic() const { return search_.irrational && !search_.irrational->field().is_faithful(); }

    std::optional<int> counted_dimension() const {
        return !counted_ || is_count_generic() ? std::nullopt : counted_->dimension();
    }

    /// Follows the paths that have stayed bounded, and tells whether one ends on a curve.
    static bool reaches_curve(Attempt& attempt) {
        const std::vector<Endpoint>& open = attempt.open_paths();
        const auto last = std::find_if_not(open.rbegin(), open.rend(), was_growing);
        attempt.follow(0, open.rend() - last, {Effort::quad_doubles});
        return attempt.roots(Isolation::tested).summary.paths.non_isolated > 0;
    }

    Roots up_to_the_count(std::unique_ptr<Attempt> attempt) {
        if (!is_count_generic()) return completed(std::move(attempt));
        const bool has_curve = reaches_curve(*attempt);
        Roots found = completed(std::move(attempt));
        if (has_curve != (found.summary.dimension > 0) && !context_.is_cancelled())
            found.summary.doubts.push_back({Doubt::UnknownRelation{}});
        found.summary.paths.non_isolated = has_curve ? std::max<std::uint64_t>(found.summary.paths.non_isolated, 1) : 0;
        return found;
    }

    Roots completed(std::unique_ptr<Attempt> attempt) {
        // Version 1 would have made a second attempt for a doubt, and for nothing else.
        if (attempt->counts().failed > 0 || attempt->has_singular_end()) leave_version_1_order_if_in_doubt(*attempt);
        if (std::optional<Roots> found = counted_->complete(*attempt)) return std::move(*found);
        if (attempt->counts().tracked <= RetryTuning::kMostRepeatedPaths && may_try_again()) {
            context_.leave_version_1_order();
            caution_.tightenings = 1;
            caution_.height = 2 * caution_.height + RetryTuning::kAddedHeight;
            std::unique_ptr<Attempt> second = begin_attempt(Effort::doubles);
            if (std::optional<Roots> found = counted_->complete(*second)) return std::move(*found);
            if (!context_.is_cancelled() && counted_->sure_roots(*second) > counted_->sure_roots(*attempt))
                attempt = std::move(second);
        }
        return counted_->conclude(*attempt);
    }

    void leave_version_1_order_if_in_doubt(const Attempt& attempt) const {
        if (context_.follows_version_1() && !attempt.roots(Isolation::tested).summary.doubts.empty())
            context_.leave_version_1_order();
    }

    /// Another start system has terms that the target lacks. They outweigh a small coefficient for so long that a huge
    /// root passes for infinity in any precision.
    static bool needs_polytopes(const Attempt& attempt) {
        return attempt.has_weak_divergence() && attempt.summary().start_system != StartSystem::polyhedral;
    }

    /// Follows every path to its end, by the polyhedral start if that is needed.
    Roots settle(std::unique_ptr<Attempt>& attempt) {
        const auto follow_all = [&] { attempt->follow(0, attempt->open_paths().size(), {Effort::full}); };
        if (!needs_polytopes(*attempt)) follow_all();
        if (needs_polytopes(*attempt) && !lacks_polytopes_ && may_try_again()) {
            context_.leave_version_1_order();
            std::unique_ptr<Attempt> other = begin_attempt(Effort::doubles, find_ends_by_polytopes);
            lacks_polytopes_ = std::ranges::any_of(other->summary().doubts, &Doubt::is<Doubt::WeakDivergence>);
            if (!lacks_polytopes_ && !context_.is_cancelled()) attempt = std::move(other);
        }
        follow_all();
        if (std::optional<Roots> proved = proved_by_bound(*attempt)) return std::move(*proved);
        Roots found = attempt->roots(Isolation::tested);
        found.summary.completeness = Completeness::numerical;
        if (needs_polytopes(*attempt) && lacks_polytopes_) found.summary.doubts.push_back({Doubt::WeakDivergence{}});
        if (caution_.height > Caution::kMostSingularBits && rests_on_coincidence(found))
            found.summary.doubts.push_back({Doubt::UnclearRank{}});
        return found;
    }

    /// Whether some verdict has taken a number for zero because it was too small to see.
    bool rests_on_coincidence(const Roots& found) const {
        if (found.summary.paths.non_isolated > 0) return true;
        return search_.originals.empty() ? std::ranges::any_of(found.value, is_tracked_multiple) : !found.value.empty();
    }

    /// Whether such a verdict matters to the caller, who may need only some of the roots.
    bool hinges_on_coincidence(const Roots& found) const {
        if (search_.needs_huge_roots) return rests_on_coincidence(found);
        return search_.needs_exact && std::ranges::any_of(found.value, [&](const Root& root) {
                   return is_tracked_multiple(root) && search_.needs_exact(root.end);
               });
    }

    /// A caller may cap the height to spare the huge roots, but long coefficients bring roots close too. This gives the
    /// uncapped caution if they are long, and a multiple root matters.
    std::optional<Caution> caution_for_close_roots(const Roots& found) const {
        if (search_.needs_huge_roots || !hinges_on_coincidence(found)) return std::nullopt;
        const Caution uncapped = Caution::for_equations(system_.polynomials());
        return uncapped.trusts_doubles() ? std::nullopt : std::optional(uncapped);
    }

    Roots by_paths_alone(std::unique_ptr<Attempt> attempt) {
        Roots found = settle(attempt);
        if (!found.summary.doubts.empty() && count(generous_count_budget())) return up_to_the_count(std::move(attempt));
        if (found.summary.paths.non_isolated > 0 && count(curve_count_budget()) &&
            (search_.needs_huge_roots || counted_->dimension() <= 0))
            return up_to_the_count(std::move(attempt));
        if (hinges_on_coincidence(found) && count(coincidence_budget(found.value.size())))
            return up_to_the_count(std::move(attempt));
        if (counted_ && counted_->is_counted()) {
            if (std::optional<Roots> confirmed = counted_->matching(*attempt)) return std::move(*confirmed);
        }
        if (const std::optional<Caution> own = caution_for_close_roots(found);
            own && own->singular_bits() > caution_.singular_bits() &&
            found.summary.paths.tracked <= RetryTuning::kMostRepeatedPaths && may_try_again()) {
            context_.leave_version_1_order();
            caution_.least_singular_bits = own->singular_bits();
            return by_paths_alone(begin_attempt(Effort::doubles));
        }
        // A root may be as close to another, to a curve or to infinity as a coordinate is small.
        const int height = search_.needs_huge_roots ? height_of_roots(found.value, found.summary.paths) : 0;
        if (height > std::max(caution_.height, kNearnessOfDoubles) &&
            found.summary.completeness == Completeness::numerical) {
            if (count(generous_count_budget())) return up_to_the_count(std::move(attempt));
            if (may_try_again()) {
                context_.leave_version_1_order();
                caution_.height = height;
                return by_paths_alone(begin_attempt(Effort::doubles));
            }
            if (!context_.is_cancelled()) found.summary.doubts.push_back({Doubt::OverBudget{}});
        }
        const bool is_polyhedral = !caution_.trusts_growth() && found.summary.start_system == StartSystem::polyhedral;
        for (int number = 2; prepare_attempt(number, found.summary); ++number) {
            attempt = begin_attempt(Effort::full, is_polyhedral ? find_ends_by_polytopes : find_ends);
            Roots next = settle(attempt);
            if (!context_.is_cancelled()) found = std::move(next);
        }
        if (const std::optional<Caution> own = caution_for_close_roots(found);
            own && (own->singular_bits() > caution_.singular_bits() || own->height > Caution::kMostSingularBits) &&
            found.summary.doubts.empty() && !context_.is_cancelled())
            found.summary.doubts.push_back({Doubt::UnclearRank{}});
        if (found.summary.completeness == Completeness::numerical) take_dimension(counted_dimension(), found.summary);
        return found;
    }

    /// Makes the paths' verdicts agree with the dimension, which may be known even if the number of roots is not.
    static void take_dimension(std::optional<int> dimension, Summary& summary) {
        if (!dimension) return;
        summary.dimension = dimension;
        PathCounts& paths = summary.paths;
        if (*dimension > 0 && paths.non_isolated == 0) {
            // The curve has taken its paths to infinity, or the start system has spared them.
            if (paths.diverged > 0) --paths.diverged;
            paths.non_isolated = 1;
        } else if (*dimension <= 0 && paths.non_isolated > 0) {
            summary.doubts.push_back({Doubt::FailedPaths{PathEnd::unsettled, paths.non_isolated}});
            paths.failed += std::exchange(paths.non_isolated, 0);
        }
    }

    /// Any doubt earns a second attempt, whose other random choices lead along other paths. Only an unclear rank earns
    /// more, for as long as the accuracy can rise.
    bool prepare_attempt(int number, const Summary& last) {
        const auto is_about_rank = [](const Doubt& doubt) { return doubt.is<Doubt::UnclearRank>(); };
        const bool has_other_doubts = !std::ranges::all_of(last.doubts, is_about_rank);
        if (last.doubts.size() == 1 && last.doubts.front().is<Doubt::WeakDivergence>()) return false;
        const bool is_rank_unclear = std::ranges::any_of(last.doubts, is_about_rank);
        const std::optional<int> accuracy = is_rank_unclear ? next_accuracy(caution_) : std::nullopt;
        const bool is_second = number == 2;
        if (last.doubts.empty() || !(is_second || accuracy) || last.paths.tracked > RetryTuning::kMostRepeatedPaths ||
            !may_try_again())
            return false;
        // Version 1 had two attempts at most, and knew no unclear rank.
        if (!is_second || !has_other_doubts) context_.leave_version_1_order();
        if (has_other_doubts) caution_.tightenings = 1;
        if (accuracy) caution_.least_singular_bits = *accuracy;
        return true;
    }

    const RootSearch& search_;
    const JobContext& context_;
    FactoredSystem system_;
    Caution caution_;
    bool may_count_;
    bool lacks_polytopes_ = false;
    int budget_checks_ = 0;
    std::deque<JobContext> stages_;
    std::optional<CountedSearch> counted_;
};

}  // namespace

Outcome<std::vector<Root>> find_roots(const RootSearch& search, const JobContext& context) {
    return RootFinder(search, context).run();
}

}  // namespace pathwarp
