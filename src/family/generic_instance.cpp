#include "family/generic_instance.hpp"

#include <algorithm>
#include <map>

#include "algebra/limits.hpp"
#include "family/budgets.hpp"
#include "family/generic_count.hpp"
#include "family/monodromy.hpp"
#include "family/nearness.hpp"
#include "family/start_survey.hpp"
#include "solve/count_budget.hpp"
#include "solve/find_roots.hpp"

namespace pathwarp {
namespace {

/// A full solve finds singular roots and curves too, so it gets the benefit of the doubt.
struct GenericTuning {
    /// It is made at once if a start system has at most this many paths, or if the second share of them arrives.
    static constexpr double kVeryFewPaths = 200;
    static constexpr double kGoodYield = 0.5;
    /// Where there may be singular roots, it is made for at most this many paths, or the second number for each
    /// regular root.
    static constexpr double kFewPaths = 2000;
    static constexpr double kMostPathsPerRoot = 5;
    /// It is not made if the endgames would overrun its allowance. One costs about this many paths.
    static constexpr double kPathsPerEndgame = 1000;
    /// The search for mixed cells gets this many operations if another start system is affordable, and otherwise the
    /// second number, which is about a second.
    static constexpr double kShortCellSearch = 1e7;
    static constexpr double kLongCellSearch = 1.5e9;
    /// After monodromy, the exact count gets this many operations for each one of the paths, which is about a tenth of
    /// their time.
    static constexpr double kShareOfMonodromy = 0.01;
    /// The exact count gets this much at first, unless more roots than the second number are known, and yet more paths
    /// may end on curves.
    static constexpr double kSmallCount = 1e8;
    static constexpr std::size_t kMostRootsOfSmallCount = 256;
    /// Where the family may be nearer to a degenerate one than this many bits, all open paths of a survey are examined
    /// in double-doubles, and past the second number in quad-doubles too.
    static constexpr int kNearnessOfDoubles = 10;
    static constexpr int kNearnessOfDoubleDoubles = 36;
    /// A survey's far paths may have roots if so many bits lie between the coefficients even after scaling.
    static constexpr int kWidestBalancedSpan = 16;
    /// Monodromy waits this many times as long while the count shows that roots are missing.
    static constexpr int kPatienceBelowCount = 4;
    /// A full solve then gets this many times its allowance, since every instance would lack those roots.
    static constexpr double kAllowanceBelowCount = 10;
};

class GenericSolver {
public:
    GenericSolver(LineTracker& tracker, ExactPoint values, GenericSearch how, const JobContext& context)
        : tracker_(tracker),
          values_(std::move(values)),
          context_(context),
          stage_(context.stage("monodromy")),
          search_(tracker.family().generic_search(values_)),
          height_(coefficient_height(tracker.family().system().equations)),
          may_use_monodromy_(how == GenericSearch::may_use_monodromy && !context.follows_version_1()) {}

    Outcome<GenericInstance> run() {
        GenericInstance found = choose_and_solve();
        found.has_wide_coefficients = has_wide_coefficients();
        if (survey_) summary_ += survey_->summary();
        if (survey_ && found.is_all_regular) summary_.paths.diverged += survey_->open_paths();
        if (monodromy_) summary_ += monodromy_->summary();
        // Whatever went wrong here, the instances that it concerns meet it again if it matters.
        summary_.doubts.clear();
        summary_.completeness.reset();
        summary_.paths.failed = 0;
        if (found.needs_fresh_solves || !found.is_known_to_have_curve) summary_.paths.non_isolated = 0;
        return {std::move(found), std::move(summary_)};
    }

private:
    GenericInstance choose_and_solve() {
        const StartSystem start = context_.options().start_system;
        if (!may_use_monodromy_ || (start != StartSystem::automatic && start != StartSystem::monodromy))
            return solve_in_full();
        if (start == StartSystem::monodromy) return by_monodromy();
        const FactoredSystem factored = FactoredSystem::factor(search_.equations);
        const double few_paths =
            factored.has_no_repeated_factor() ? GenericTuning::kVeryFewPaths : GenericTuning::kFewPaths;
        if (factored.bezout_number() <= few_paths) return solve_in_full();
        const double bezout = survey().paths();
        survey().consider_groups();
        if (survey().paths() >= GenericTuning::kGoodYield * bezout &&
            survey().total_degree_yield() >= GenericTuning::kGoodYield)
            return solve_in_full();
        plan_survey();
        if (has_very_few_paths()) return solve_in_full();
        if (is_start_system_affordable()) take_survey();
        return is_full_solve_better() ? solve_in_full() : by_monodromy();
    }

    StartSurvey& survey() {
        if (!survey_) survey_.emplace(search_, stage_.stage("survey"));
        return *survey_;
    }

    Monodromy& monodromy() {
        if (!monodromy_) monodromy_.emplace(tracker_, values_, stage_);
        return *monodromy_;
    }

    bool is_start_system_affordable() {
        return survey().paths() * tracker_.path_flops() <= FamilyBudgetTuning::kMostFreshFlops;
    }

    bool has_very_few_paths() { return survey().paths() <= GenericTuning::kVeryFewPaths; }

    bool has_start_system_few_paths() {
        const auto roots = static_cast<double>(monodromy().root_count());
        return survey().paths() <= std::max(GenericTuning::kFewPaths, GenericTuning::kMostPathsPerRoot * roots);
    }

    void plan_survey() {
        if (std::exchange(is_survey_planned_, true)) return;
        survey().consider_groups();
        survey().consider_polytopes(is_start_system_affordable() ? GenericTuning::kShortCellSearch
                                                                 : GenericTuning::kLongCellSearch);
    }

    void take_survey() { monodromy().add_surveyed_roots(survey().track()); }

    bool may_choose_full_solve() const {
        return context_.options().start_system == StartSystem::automatic && !has_solved_in_full_;
    }

    bool is_full_solve_in_reach() {
        const double endgames =
            static_cast<double>(survey().bounded_paths()) * GenericTuning::kPathsPerEndgame * tracker_.path_flops();
        return has_start_system_few_paths() &&
               (context_.options().verify ||
                endgames <= usual_allowance(start_system_flops(), /*is_regular_only=*/false));
    }

    /// If every path has arrived, a full solve is cheap, and proves that no root is missing.
    bool is_full_solve_better() {
        return may_choose_full_solve() && survey().is_tracked() && is_full_solve_in_reach() &&
               (survey().have_all_arrived() || !survey().may_lack_other_solutions());
    }

    double start_system_flops() const { return survey_ ? survey_->paths() * tracker_.path_flops() : 0; }

    /// Every instance rests on the generic one, so a small budget does not cut this down.
    Allowance allowance_for_start_system() const {
        return Allowance(std::max(1.0, budget_factor(context_)) *
                         usual_allowance(start_system_flops(), /*is_regular_only=*/false));
    }

    GenericInstance solve_in_full() {
        has_solved_in_full_ = true;
        const JobContext stage =
            context_.stage(is_below_count_ ? "generic instance below the count" : "generic instance");
        Allowance allowance(allowance_for_start_system().total() *
                            (is_below_count_ ? GenericTuning::kAllowanceBelowCount : 1));
        RootSearch search = search_;
        if (may_use_monodromy_) search.allowance = &allowance;
        auto [found, summary] = find_roots(search, stage);
        summary_ += summary;
        GenericInstance instance{.values = values_,
                                 .start_system = summary.start_system.value_or(StartSystem::total_degree),
                                 .completeness = summary.completeness.value_or(Completeness::numerical),
                                 .is_known_to_have_curve = summary.paths.non_isolated > 0 || summary.dimension > 0,
                                 .allows_fresh_solve = true,
                                 .is_solved_in_full = true,
                                 .prefers_fresh_solve = summary.paths.tracked <= GenericTuning::kVeryFewPaths};
        mpz_class count = 0;
        std::vector<Endpoint> regular;
        for (Root& root : found) {
            count += root.multiplicity;
            if (root.is_certified) instance.roots.push_back(regular.emplace_back(std::move(root.end)).point);
        }
        instance.root_count = checked_multiplicity(count);
        const bool is_in_doubt =
            !summary.doubts.empty() || (monodromy_ && monodromy_->root_count() > instance.roots.size());
        instance.needs_fresh_solves = is_in_doubt || instance.roots.size() < found.size();
        instance.is_all_regular = !instance.needs_fresh_solves && !instance.is_known_to_have_curve;
        // Version 1 of the checkpoint has a fresh solve of each short instance, and of all if there is a curve.
        if (context_.follows_version_1()) {
            instance.needs_fresh_solves = !instance.is_all_regular;
            instance.prefers_fresh_solve = true;
        }
        if (!is_in_doubt || !may_use_monodromy_ || context_.is_cancelled()) return instance;

        monodromy().add_roots(std::move(regular));
        GenericInstance completed = by_monodromy();
        completed.allows_fresh_solve = true;
        completed.needs_fresh_solves =
            !completed.is_all_regular && (summary.doubts.empty() || !has_run_out(allowance, stage));
        if (completed.needs_fresh_solves) completed.root_count = std::max(completed.root_count, instance.root_count);
        completed.is_known_to_have_curve = completed.is_known_to_have_curve || instance.is_known_to_have_curve;
        return completed;
    }

    double share_of_monodromy() {
        const auto paths = static_cast<double>(monodromy().summary().paths.tracked);
        return GenericTuning::kShareOfMonodromy * paths * tracker_.path_flops();
    }

    /// Monodromy goes on after each full solve that ends in doubt, and then asks for the same counts.
    GenericCounts count(double operations) {
        const auto [known, is_new] = counts_by_budget_.try_emplace(operations);
        if (is_new) known->second = count_generic_roots(search_, operations, stage_);
        return known->second;
    }

    GenericCounts first_count() {
        if (context_.options().verify) return count(HUGE_VAL);
        const bool is_hopeless = monodromy().root_count() > GenericTuning::kMostRootsOfSmallCount &&
                                 survey().bounded_paths() > monodromy().root_count();
        return is_hopeless ? GenericCounts() : count(GenericTuning::kSmallCount);
    }

    /// From so many roots on, a survey is a quicker way to the rest than loops are.
    std::size_t roots_that_repay_survey() {
        if (!may_choose_full_solve() || survey().is_tracked()) return limits::kPaths;
        return static_cast<std::size_t>(
            std::min<double>(std::ceil(survey().paths() / GenericTuning::kMostPathsPerRoot), limits::kPaths));
    }

    /// Newton's method may miss an orbit, so a survey follows where that is affordable and nothing else has shown all.
    void survey_for_other_orbits(const GenericCounts& counts) {
        if (survey().is_tracked() || counts.regular == monodromy().root_count()) return;
        plan_survey();
        if (!is_start_system_affordable() && !has_start_system_few_paths()) return;
        take_survey();
        monodromy().search(counts.regular.value_or(limits::kPaths));
    }

    bool has_wide_coefficients() const {
        return coefficient_span(search_.equations) > GenericTuning::kWidestBalancedSpan;
    }

    /// With long coefficients, a path that doubles have not brought to a root may yet have one.
    bool is_survey_weak(const GenericCounts& counts) {
        const int trusted_height = survey().start_system() == StartSystem::polyhedral
                                       ? GenericTuning::kNearnessOfDoubles
                                       : EvidenceTuning::kMostGrowthHeight;
        return !counts.regular && height_ > trusted_height && survey().is_tracked() && !survey().have_all_arrived();
    }

    GenericCounts generous_count() {
        const Allowance allowance = allowance_for_start_system();
        return count(within_allowance(generous_count_budget(), &allowance));
    }

    /// Looks for regular roots that doubles cannot reach, and goes further as long as it finds some.
    void examine_survey(const GenericCounts& counts) {
        if (survey().open_paths() == 0 || counts.regular == monodromy().root_count() ||
            std::exchange(is_survey_examined_, true))
            return;
        const bool is_suspect =
            height_ > GenericTuning::kNearnessOfDoubles || counts.regular.has_value() || survey().has_lost_paths();
        bool has_hidden_roots = !is_suspect && monodromy().add_roots(survey().examine_sample());
        if (!is_suspect && !has_hidden_roots) return;
        Allowance allowance = allowance_for_start_system();
        if (monodromy().add_roots(survey().examine_all(Effort::double_doubles, allowance))) has_hidden_roots = true;
        if ((has_hidden_roots || height_ > GenericTuning::kNearnessOfDoubleDoubles) &&
            monodromy().add_roots(survey().examine_all(Effort::quad_doubles, allowance)))
            has_hidden_roots = true;
        // Long coefficients alone are seldom near a degenerate family, but terms of very different sizes often are.
        const bool expects_more = has_hidden_roots || coefficient_span(tracker_.family().system().equations) >
                                                          GenericTuning::kNearnessOfDoubles;
        if (expects_more && !counts.regular && survey().open_paths() > 0 && has_run_out(allowance, stage_))
            doubt_ = {Doubt::OverBudget{}};
        monodromy().search(counts.regular.value_or(limits::kPaths));
    }

    void finish_survey() {
        Allowance allowance = allowance_for_start_system();
        monodromy().add_roots(survey().settle_open_paths(allowance));
        monodromy().search(limits::kPaths);
    }

    GenericInstance by_monodromy() {
        GenericCounts counts = first_count();
        monodromy().search(counts.regular.value_or(roots_that_repay_survey()));
        survey_for_other_orbits(counts);
        if (is_full_solve_better()) return solve_in_full();
        if (is_survey_weak(counts)) counts = generous_count();
        examine_survey(counts);
        if (is_full_solve_better()) return solve_in_full();
        if (!counts.regular && share_of_monodromy() > 2 * GenericTuning::kSmallCount)
            counts = count(share_of_monodromy());
        if (counts.regular) monodromy().search(*counts.regular, GenericTuning::kPatienceBelowCount);
        if (!counts.regular && survey().may_lack_other_solutions()) finish_survey();

        const std::size_t roots = monodromy().root_count();
        const bool lacks_roots = counts.regular > roots || (!counts.regular && roots == 0);
        const bool is_all_regular =
            counts.dimension <= 0 && (counts.regular ? counts.isolated == roots : survey().lacks_other_solutions());
        const bool may_have_singular_roots =
            counts.regular ? counts.isolated > counts.regular : !is_all_regular && is_full_solve_in_reach();
        const bool needs_settled_paths =
            may_have_singular_roots || (is_survey_weak(counts) && has_start_system_few_paths());
        const bool earns_more_work = counts.regular > roots && !std::exchange(is_below_count_, true);
        const bool wants_full_solve = earns_more_work || (lacks_roots && !has_solved_in_full_) ||
                                      (needs_settled_paths && may_choose_full_solve());
        if (wants_full_solve && is_start_system_affordable()) return solve_in_full();
        const bool has_root_for_each_path = static_cast<double>(roots) >= survey().paths();
        if (!doubt_ && !counts.regular && !has_root_for_each_path && survey().may_hide_huge_roots() &&
            has_wide_coefficients())
            doubt_ = {Doubt::WeakDivergence{}};
        if (roots == 0 && !counts.regular && !survey().is_tracked()) doubt_ = {Doubt::NoFirstRoot{}};
        if (counts.regular) doubt_ = doubt_by_count(roots, *counts.regular);
        return {.values = monodromy().values(),
                .roots = monodromy().roots(),
                .root_count = static_cast<int>(roots),
                .start_system = is_all_regular && may_choose_full_solve() && survey().is_tracked()
                                    ? survey().start_system()
                                    : StartSystem::monodromy,
                .completeness = counts.regular == roots ? Completeness::counted : Completeness::numerical,
                .is_all_regular = is_all_regular,
                .is_known_to_have_curve = counts.dimension > 0,
                .allows_fresh_solve = is_start_system_affordable(),
                .prefers_fresh_solve = has_very_few_paths(),
                .doubt = doubt_};
    }

    LineTracker& tracker_;
    ExactPoint values_;
    const JobContext& context_;
    JobContext stage_;
    RootSearch search_;
    /// This is the height of the equations as they were written.
    int height_;
    bool may_use_monodromy_;
    bool is_survey_planned_ = false;
    bool is_survey_examined_ = false;
    bool has_solved_in_full_ = false;
    bool is_below_count_ = false;
    std::map<double, GenericCounts> counts_by_budget_;
    std::optional<Doubt> doubt_;
    std::optional<StartSurvey> survey_;
    std::optional<Monodromy> monodromy_;
    Summary summary_;
};

}  // namespace

Outcome<GenericInstance> solve_generic_instance(LineTracker& tracker, ExactPoint values, GenericSearch how,
                                                const JobContext& context) {
    return GenericSolver(tracker, std::move(values), how, context).run();
}

}  // namespace pathwarp
