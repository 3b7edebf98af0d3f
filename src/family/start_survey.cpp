#include "family/start_survey.hpp"

#include <algorithm>
#include <set>

#include "algebra/limits.hpp"
#include "jobs/open_paths.hpp"
#include "solve/attempt.hpp"
#include "solve/strategy.hpp"
#include "start/mixed_cells.hpp"
#include "start/sparse_products.hpp"
#include "start/variable_groups.hpp"

namespace pathwarp {
namespace {

struct SurveyTuning {
    /// A polyhedral path has two legs, and costs as much as this many of another start system.
    static constexpr double kPolyhedralPath = 1.5;
    /// A sample has this many bounded paths, which fill one core's lanes, and as many that grew.
    static constexpr std::size_t kSamplePaths = 8;
    /// Paths that have not reached the first milestone are tracked again with settings that are tightened so often.
    static constexpr int kTighteningsAtStart = 3;
};

/// A root that is regular for one factor of an equation may be singular for the whole.
FactoredSystem unfactored(const std::vector<Formula>& equations) {
    std::vector<FactoredSystem::Factors> wholes;
    wholes.reserve(equations.size());
    for (const Formula& equation : equations) wholes.push_back({{equation, 1}});
    return FactoredSystem(std::move(wholes));
}

}  // namespace

StartSurvey::StartSurvey(const RootSearch& search, const JobContext& context)
    : search_(search),
      context_(context),
      system_(unfactored(search.equations)),
      caution_(Caution::for_equations(system_.polynomials())),
      paths_(system_.bezout_number().get_d()) {
    caution_.height = std::min(caution_.height, search.height.value_or(caution_.height));
}

bool StartSurvey::consider(StartSystem start, double paths) {
    if (paths * (start == StartSystem::polyhedral ? SurveyTuning::kPolyhedralPath : 1) >= paths_) return false;
    start_ = start;
    paths_ = paths;
    return true;
}

void StartSurvey::consider_groups() {
    if (std::exchange(has_considered_groups_, true)) return;
    const std::vector<const Polynomial*> equations = system_.polynomials();
    for (const VariableGroups& groups : {search_.groups, find_groups_by_joining(equations)}) {
        if (groups.size() < 2 || !GroupAssignments::is_in_reach(groups)) continue;
        if (consider(StartSystem::multihomogeneous, GroupAssignments(equations, groups).count().get_d()))
            groups_ = groups;
    }
}

void StartSurvey::consider_polytopes(double operations) try {
    const std::vector<const Polynomial*> equations = system_.polynomials();
    std::vector<Support> supports;
    supports.reserve(equations.size());
    for (const Polynomial* equation : equations)
        supports.push_back(support_of(*equation, static_cast<int>(equations.size()), true));
    Random random = context_.stage("mixed cells").random();
    const auto gives_up = [&](double spent) { return spent > operations || context_.is_cancelled(); };
    if (const std::optional<Subdivision> cells = subdivide(std::move(supports), random, gives_up)) {
        consider(StartSystem::polyhedral, cells->mixed_volume().get_d());
    }
} catch (const InputError&) {
    // The volumes are too large for the polyhedral start.
    return;
}

double StartSurvey::total_degree_yield() const {
    return system_.bezout_number() > limits::kPaths
               ? 0
               : pathwarp::total_degree_yield(system_, caution_, context_.stage("pilot"));
}

std::vector<Endpoint> StartSurvey::keep_open(Outcome<std::vector<Endpoint>> stage) {
    std::vector<Endpoint> arrivals;
    for (Endpoint& end : summary_.merge(std::move(stage))) {
        if (end.kind == EndKind::regular) {
            arrivals.push_back(std::move(end));
        } else {
            open_.push_back(std::move(end));
        }
    }
    summary_.start_system.reset();
    return arrivals;
}

Outcome<std::vector<Endpoint>> StartSurvey::track_in_doubles(const PathOptions& options) const {
    if (start_ != StartSystem::multihomogeneous) return find_ends_by(start_, system_, groups_, options, context_);
    const JobContext stage = context_.stage("sparse products");
    Random random = stage.random();
    return track_paths(SparseProductHomotopy(system_, {system_.polynomials(), groups_}, random), options, stage);
}

std::vector<Endpoint> StartSurvey::track() {
    is_tracked_ = true;
    PathOptions options = seeking_regular_roots(Effort::doubles, nullptr);
    options.caution.sifts_regular_ends = true;
    std::vector<Endpoint> roots = keep_open(track_in_doubles(options));
    // A path from a large start point needs a far shorter first step.
    options.caution.tightenings = SurveyTuning::kTighteningsAtStart;
    options.caution.is_lenient = true;
    std::ranges::move(follow(is_at_start, options), std::back_inserter(roots));
    return roots;
}

bool StartSurvey::has_lost_paths() const { return !summary_.doubts.empty() || std::ranges::any_of(open_, is_at_start); }

bool StartSurvey::may_lack_other_solutions() const {
    const auto may_diverge = [](const Endpoint& end) {
        return end.kind == EndKind::open && end.reason != PathEnd::arrived && end.reason != PathEnd::unsettled;
    };
    return is_tracked_ && caution_.trusts_doubles() && summary_.doubts.empty() &&
           std::ranges::all_of(open_, may_diverge);
}

std::size_t StartSurvey::bounded_paths() const { return open_.size() - std::ranges::count_if(open_, was_growing); }

bool StartSurvey::may_hide_huge_roots() const {
    const auto is_far = [](const Endpoint& end) { return extent_of(end) > EvidenceTuning::kSmallExtent; };
    return start_ != StartSystem::polyhedral && (summary_.paths.diverged > 0 || std::ranges::any_of(open_, is_far));
}

template <class IsChosen>
std::vector<Endpoint> StartSurvey::follow(IsChosen is_chosen, const PathOptions& options) {
    std::vector<Endpoint> chosen;
    for (Endpoint& end : std::exchange(open_, {}))
        (end.kind == EndKind::open && is_chosen(end) ? chosen : open_).push_back(std::move(end));
    return keep_open(follow_further(chosen, options));
}

PathOptions StartSurvey::seeking_regular_roots(Effort effort, Allowance* allowance) const {
    return {.caution = caution_,
            .effort = effort,
            .most_deferring_paths = limits::kPaths,
            .seeks_singular_ends = false,
            .confirms_divergence = false,
            .is_counted = true,
            .allowance = allowance};
}

std::vector<Endpoint> StartSurvey::examine_sample() {
    std::set<std::uint64_t> sample;
    for (const bool is_growing : {false, true}) {
        std::vector<std::pair<double, std::uint64_t>> by_extent;
        for (const Endpoint& end : open_) {
            if (end.kind == EndKind::open && was_growing(end) == is_growing)
                by_extent.emplace_back(extent_of(end), end.path);
        }
        std::ranges::sort(by_extent);
        for (std::size_t k = 0; k < SurveyTuning::kSamplePaths && !by_extent.empty(); ++k)
            sample.insert(by_extent[k * (by_extent.size() - 1) / (SurveyTuning::kSamplePaths - 1)].second);
    }
    const auto is_drawn = [&](const Endpoint& end) { return sample.contains(end.path); };
    return follow(is_drawn, lenient_double_doubles(nullptr));
}

/// These measure no tiny coordinate against its own size, whose corrections would mask those of two close paths.
PathOptions StartSurvey::lenient_double_doubles(Allowance* allowance) const {
    PathOptions options = seeking_regular_roots(Effort::double_doubles, allowance);
    options.caution.is_lenient = options.caution.sifts_regular_ends = true;
    return options;
}

std::vector<Endpoint> StartSurvey::examine_bounded(Allowance& allowance) {
    return follow([](const Endpoint& end) { return !was_growing(end); }, lenient_double_doubles(&allowance));
}

std::vector<Endpoint> StartSurvey::examine_all(Effort effort, Allowance& allowance) {
    // A path that has stayed bounded is the likelier to have a root, so the allowance serves those first.
    std::set<std::uint64_t> bounded;
    const auto is_bounded = [&](const Endpoint& end) { return !was_growing(end) && bounded.insert(end.path).second; };
    std::vector<Endpoint> roots = follow(is_bounded, seeking_regular_roots(effort, &allowance));
    const auto is_left = [&](const Endpoint& end) { return !bounded.contains(end.path); };
    std::ranges::move(follow(is_left, seeking_regular_roots(effort, &allowance)), std::back_inserter(roots));
    return roots;
}

std::vector<Endpoint> StartSurvey::settle_open_paths(Allowance& allowance) {
    return follow([](const Endpoint& /*end*/) { return true; },
                  {.caution = caution_, .is_counted = true, .allowance = &allowance});
}

}  // namespace pathwarp
