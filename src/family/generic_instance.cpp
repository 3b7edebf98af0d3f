#include "family/generic_instance.hpp"

#include <algorithm>
#include <limits>

#include "algebra/limits.hpp"
#include "family/budgets.hpp"
#include "family/generic_count.hpp"
#include "family/monodromy.hpp"
#include "family/start_survey.hpp"
#include "solve/count_budget.hpp"
#include "solve/find_roots.hpp"
#include "solve/nearness.hpp"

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
    /// After a survey in which more than this many paths have found no root, it gets the second number for each
    /// operation of the paths, which is about half of their time.
    static constexpr double kMostSampledPaths = 4000;
    static constexpr double kShareOfLongSurvey = 0.15;
    /// Past this nearness, the open paths of a survey are examined in quad-doubles too.
    static constexpr int kNearnessOfDoubleDoubles = 36;
    /// A survey's far paths may have roots if so many bits lie between coefficients or unknowns even after scaling.
    static constexpr int kWidestScaledSpan = 16;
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

    /// Whether neither a survey nor monodromy has anything to offer. The roots of a large family whose constants differ
    /// by more than so many bits are better reached from another instance.
    bool is_full_solve_plainly_best(int widest_span = std::numeric_limits<int>::max()) {
        const StartSystem start = context_.options().start_system;
        if (!may_use_monodromy_ || start != StartSystem::automatic)
            return !may_use_monodromy_ || start != StartSystem::monodromy;
        const FactoredSystem factored = FactoredSystem::factor(search_.equations);
        const double few_paths =
            factored.has_no_repeated_factor() ? GenericTuning::kVeryFewPaths : GenericTuning::kFewPaths;
        if (factored.bezout_number() <= few_paths) return true;
        if (std::min(written_span(), scaled_span()) > widest_span) return false;
        const double bezout = survey().paths();
        survey().consider_groups();
        return survey().paths() >= GenericTuning::kGoodYield * bezout &&
               survey().total_degree_yield() >= GenericTuning::kGoodYield;
    }

    Outcome<GenericInstance> run(bool is_full_solve_best) {
        GenericInstance found = is_full_solve_best ? solve_in_full() : choose_and_solve();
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
        if (context_.options().start_system == StartSystem::monodromy) return by_monodromy();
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

    const FactoredSystem& factors() {
        if (!factors_) factors_ = tracker_.family().factor(search_.equations, values_);
        return *factors_;
    }

    /// A full solve takes the factors apart, and so has no ill-conditioned paths to the curves on which they meet.
    bool is_full_solve_quicker_than_examining() {
        return may_choose_full_solve() && is_start_system_affordable() && has_start_system_few_paths() &&
               factors().subsystem_count() > 1;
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
        if (may_use_monodromy_) {
            search.allowance = &allowance;
            search.factors = factors();
        }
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
            if (root.is_certified) regular.push_back(std::move(root.end));
        }
        instance.set_roots(regular);
        instance.root_count = checked_multiplicity(count);
        const std::size_t known = std::max(counts_.regular.value_or(0), monodromy_ ? monodromy_->root_count() : 0);
        const bool is_in_doubt = !summary.doubts.empty() || known > instance.roots.size();
        if (counts_.regular == found.size() && counts_.isolated == found.size())
            instance.completeness = std::min(instance.completeness, Completeness::counted);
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
    void count(double operations) {
        if (operations <= counted_with_) return;
        counted_with_ = operations;
        counts_ = count_generic_roots(search_, operations, stage_);
    }

    void count_at_first() {
        const bool is_hopeless = monodromy().root_count() > SmallCountTuning::kMostRoots &&
                                 survey().bounded_paths() > monodromy().root_count();
        if (context_.options().verify) count(HUGE_VAL);
        if (!is_hopeless) count(SmallCountTuning::kOperations);
    }

    /// From so many roots on, a survey is a quicker way to the rest than loops are.
    std::size_t roots_that_repay_survey() {
        if (!may_choose_full_solve() || survey().is_tracked()) return limits::kPaths;
        return static_cast<std::size_t>(
            std::min<double>(std::ceil(survey().paths() / GenericTuning::kMostPathsPerRoot), limits::kPaths));
    }

    /// Newton's method may miss an orbit, so a survey follows where that is affordable and nothing else has shown all.
    void survey_for_other_orbits() {
        if (survey().is_tracked() || counts_.regular == monodromy().root_count()) return;
        plan_survey();
        if (!is_start_system_affordable() && !has_start_system_few_paths()) return;
        take_survey();
        monodromy().search(counts_.regular.value_or(limits::kPaths));
    }

    int written_span() const { return coefficient_span(tracker_.family().system().equations); }

    int scaled_span() const {
        const ScaledFamily& family = tracker_.family();
        std::vector<int> exponents = family.exponents();
        for (const double magnitude : family.magnitudes()) exponents.push_back(std::ilogb(magnitude));
        return coefficient_span(family.system().equations, exponents);
    }

    /// So many bits lie between the sizes that meet in the equations, at the roots that are known.
    int width() { return std::max({written_span(), scaled_span(), coordinate_span(monodromy().roots())}); }

    int nearness() { return std::max(height_, width()); }

    /// Near a degenerate family, a path that doubles have not brought to a root may yet have one.
    bool is_survey_weak() {
        if (counts_.regular || !survey().is_tracked() || survey().have_all_arrived()) return false;
        return nearness() > kNearnessOfDoubles ||
               (survey().start_system() != StartSystem::polyhedral && height_ > EvidenceTuning::kMostGrowthHeight);
    }

    /// Long coefficients alone are seldom near a degenerate family, but terms of very different sizes often are.
    bool expects_hidden_roots() { return has_hidden_roots_ || width() > kNearnessOfDoubles; }

    void count_generously() {
        const Allowance allowance = allowance_for_start_system();
        const double budget = generous_count_budget();
        const bool is_worth_all = expects_hidden_roots() && !is_hopeless_count(monodromy().root_count(), budget);
        count(within_allowance(budget, is_worth_all ? nullptr : &allowance));
    }

    bool is_survey_suspect() {
        return counts_.regular || has_hidden_roots_ || nearness() > kNearnessOfDoubles || survey().has_lost_paths();
    }

    void add_hidden_roots(std::vector<Endpoint> roots) {
        if (monodromy().add_roots(std::move(roots))) has_hidden_roots_ = true;
    }

    /// The more paths have found no root, the less a sample of them shows.
    void count_beside_long_survey() {
        const std::size_t roots = monodromy().root_count();
        const double budget = GenericTuning::kShareOfLongSurvey * start_system_flops();
        const bool is_long = survey().paths() > static_cast<double>(roots) + GenericTuning::kMostSampledPaths;
        if (survey().is_tracked() && is_long && !is_hopeless_count(roots, budget)) count(budget);
    }

    bool may_hide_roots() { return survey().open_paths() > 0 && counts_.regular != monodromy().root_count(); }

    /// Tells whether the open paths need a closer look. A sample decides that where nothing else does.
    bool check_survey() {
        if (is_survey_weak()) count_generously();
        if (!counts_.regular) count_beside_long_survey();
        if (!may_hide_roots() || is_survey_examined_) return false;
        if (is_survey_suspect()) return true;
        add_hidden_roots(survey().examine_sample());
        if (has_hidden_roots_) count_generously();
        is_survey_examined_ = !has_hidden_roots_;
        return has_hidden_roots_;
    }

    /// Looks for regular roots that doubles cannot reach, and goes further as long as it finds some.
    void examine_survey() {
        is_survey_examined_ = true;
        Allowance allowance = allowance_for_start_system();
        add_hidden_roots(survey().examine_bounded(allowance));
        if (may_hide_roots()) add_hidden_roots(survey().examine_all(Effort::double_doubles, allowance));
        if (may_hide_roots() && (has_hidden_roots_ || nearness() > GenericTuning::kNearnessOfDoubleDoubles))
            add_hidden_roots(survey().examine_all(Effort::quad_doubles, allowance));
        if (expects_hidden_roots() && !counts_.regular && survey().open_paths() > 0 && has_run_out(allowance, stage_))
            doubt_ = {Doubt::OverBudget{}};
        monodromy().search(counts_.regular.value_or(limits::kPaths));
    }

    void finish_survey() {
        Allowance allowance = allowance_for_start_system();
        monodromy().add_roots(survey().settle_open_paths(allowance));
        monodromy().search(limits::kPaths);
    }

    GenericInstance by_monodromy() {
        if (!counts_.regular) count_at_first();
        monodromy().search(counts_.regular.value_or(roots_that_repay_survey()));
        survey_for_other_orbits();
        if (is_full_solve_better()) return solve_in_full();
        if (check_survey()) {
            if (is_full_solve_quicker_than_examining()) return solve_in_full();
            examine_survey();
        }
        if (is_full_solve_better()) return solve_in_full();
        if (!counts_.regular && share_of_monodromy() > 2 * SmallCountTuning::kOperations) count(share_of_monodromy());
        if (counts_.regular) monodromy().search(*counts_.regular, GenericTuning::kPatienceBelowCount);
        if (!counts_.regular && survey().may_lack_other_solutions()) finish_survey();

        const std::size_t roots = monodromy().root_count();
        const bool lacks_roots = counts_.regular > roots || (!counts_.regular && roots == 0);
        const bool is_all_regular =
            counts_.dimension <= 0 && (counts_.regular ? counts_.isolated == roots : survey().lacks_other_solutions());
        const bool may_have_singular_roots =
            counts_.regular ? counts_.isolated > counts_.regular : !is_all_regular && is_full_solve_in_reach();
        const bool needs_settled_paths = may_have_singular_roots || (is_survey_weak() && has_start_system_few_paths());
        const bool earns_more_work = counts_.regular > roots && !std::exchange(is_below_count_, true);
        const bool wants_full_solve = earns_more_work || (lacks_roots && !has_solved_in_full_) ||
                                      (needs_settled_paths && may_choose_full_solve());
        if (wants_full_solve && is_start_system_affordable()) return solve_in_full();
        const bool has_root_for_each_path = static_cast<double>(roots) >= survey().paths();
        if (!doubt_ && !counts_.regular && !has_root_for_each_path && survey().may_hide_huge_roots() &&
            std::max(coefficient_span(search_.equations), coordinate_span(monodromy().roots())) >
                GenericTuning::kWidestScaledSpan)
            doubt_ = {Doubt::WeakDivergence{}};
        if (roots == 0 && !counts_.regular && !survey().is_tracked()) doubt_ = {Doubt::NoFirstRoot{}};
        if (counts_.regular) doubt_ = doubt_by_count(roots, *counts_.regular);
        GenericInstance instance{
            .values = monodromy().values(),
            .root_count = static_cast<int>(roots),
            .start_system = is_all_regular && may_choose_full_solve() && survey().is_tracked() ? survey().start_system()
                                                                                               : StartSystem::monodromy,
            .completeness = counts_.regular == roots ? Completeness::counted : Completeness::numerical,
            .is_all_regular = is_all_regular,
            .is_known_to_have_curve = counts_.dimension > 0,
            .allows_fresh_solve = is_start_system_affordable(),
            .prefers_fresh_solve = has_very_few_paths(),
            .doubt = doubt_};
        instance.set_roots(monodromy().ends());
        return instance;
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
    /// Whether a higher precision has brought roots that doubles had missed.
    bool has_hidden_roots_ = false;
    bool has_solved_in_full_ = false;
    bool is_below_count_ = false;
    double counted_with_ = 0;
    GenericCounts counts_;
    std::optional<FactoredSystem> factors_;
    std::optional<Doubt> doubt_;
    std::optional<StartSurvey> survey_;
    std::optional<Monodromy> monodromy_;
    Summary summary_;
};

}  // namespace

void GenericInstance::set_roots(std::span<const Endpoint> ends) {
    roots.clear();
    exact_roots.clear();
    for (const Endpoint& end : ends) {
        if (!end.exact.empty()) exact_roots[roots.size()] = end.exact;
        roots.push_back(end.exact.empty() ? end.point : nearest_point(end.exact));
    }
}

Outcome<GenericInstance> solve_generic_instance(LineTracker& tracker, ExactPoint values, const JobContext& context) {
    GenericSolver solver(tracker, std::move(values), GenericSearch::may_use_monodromy, context);
    return solver.run(solver.is_full_solve_plainly_best());
}

std::optional<Outcome<GenericInstance>> solve_plain_generic_instance(LineTracker& tracker, ExactPoint values,
                                                                     GenericSearch how, const JobContext& context) {
    GenericSolver solver(tracker, std::move(values), how, context);
    if (!solver.is_full_solve_plainly_best(GenericTuning::kWidestScaledSpan)) return std::nullopt;
    return solver.run(/*is_full_solve_best=*/true);
}

}  // namespace pathwarp
