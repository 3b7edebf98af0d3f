#include "family/start_survey.hpp"

#include <algorithm>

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

std::vector<Point> StartSurvey::keep_open(Outcome<std::vector<Endpoint>> stage) {
    std::vector<Point> arrivals;
    for (Endpoint& end : summary_.merge(std::move(stage))) {
        if (end.kind == EndKind::regular) {
            arrivals.push_back(std::move(end.point));
        } else {
            open_.push_back(std::move(end));
        }
    }
    summary_.start_system.reset();
    return arrivals;
}

std::vector<Point> StartSurvey::track() {
    is_tracked_ = true;
    const PathOptions options{.caution = caution_,
                              .effort = Effort::doubles,
                              .most_deferring_paths = limits::kPaths,
                              .proves_in_arb = false,
                              .confirms_divergence = false,
                              .is_counted = true};
    if (start_ != StartSystem::multihomogeneous)
        return keep_open(find_ends_by(start_, system_, groups_, options, context_));
    const JobContext stage = context_.stage("sparse products");
    Random random = stage.random();
    return keep_open(
        track_paths(SparseProductHomotopy(system_, {system_.polynomials(), groups_}, random), options, stage));
}

bool StartSurvey::may_lack_other_solutions() const {
    const auto may_diverge = [](const Endpoint& end) {
        return end.kind == EndKind::open && end.reason != PathEnd::arrived && end.reason != PathEnd::unsettled;
    };
    return is_tracked_ && caution_.trusts_doubles() && std::ranges::all_of(open_, may_diverge);
}

std::size_t StartSurvey::bounded_paths() const { return open_.size() - std::ranges::count_if(open_, was_growing); }

std::vector<Point> StartSurvey::follow_open_paths(Allowance& allowance) {
    const std::vector<Endpoint> open = std::exchange(open_, {});
    return keep_open(follow_further(open, {.caution = caution_, .is_counted = true, .allowance = &allowance}));
}

}  // namespace pathwarp
