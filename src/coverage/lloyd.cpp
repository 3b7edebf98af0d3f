#include "coverage/lloyd.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "chain/density.hpp"
#include "chain/objective.hpp"

namespace pathwarp {
namespace {

using Placement = std::vector<double>;
using Cost = Objective<double, Density>;

struct LloydTuning {
    /// A descent has converged once no vehicle moves further than this, in an interval of width 2.
    static constexpr double kSettled = 1e-13;
    /// A single descent stops after this many iterations times vehicles.
    static constexpr long kMostMoves = 20'000'000;
    /// Each descent of a survey gets this many times fewer, on a polynomial and on the slower densities.
    static constexpr long kSurveyShareOfPolynomial = 20;
    static constexpr long kSurveyShareOfOthers = 100;
    /// A descent needs a multiple of m^2 iterations, unless it ends at a degenerate point, where it never settles. So
    /// one in a survey also stops after the first number plus the second times m^2.
    static constexpr long kBaseIterations = 2000;
    static constexpr long kIterationsPerSquare = 50;
    /// Armijo's rule takes a step that gains at least this share of what the gradient promises.
    static constexpr double kSufficientDecrease = 1e-4;
    /// An eigenvalue of the Hessian below this share of its rows counts as zero.
    static constexpr double kDegenerate = 1e-8;
    /// Two descents have one end if no vehicle differs by more than this share of half the interval.
    static constexpr double kSameEnd = 1e-6;
    /// A descent is optimal within the first share of the cost that placements can change, plus the second of it all.
    static constexpr double kOptimalShare = 1e-10;
    static constexpr double kRoundingShare = 1e-15;
};

/// The first trial is Newton's step for the fixed cell, which for f(s) = s leads to the centroid.
double step_of_vehicle(const Cost& objective, const Placement& p, std::size_t i) {
    const Cost::CellCost cost = objective.cell_cost(p, i);
    const double gradient = cost[1];
    const double low = std::min(0.0, Cost::cell_end(p, i) - p[i]);
    const double high = std::max(0.0, Cost::cell_end(p, i + 1) - p[i]);
    if (gradient == 0) return 0;
    double step = std::clamp(cost[2] > 0 ? -gradient / (2 * cost[2]) : std::copysign(2.0, -gradient), low, high);
    const std::span<const double> change_per_step = std::span(cost).subspan(1, objective.loss_degree());
    while (step != 0 && horner(change_per_step, step) / gradient < LloydTuning::kSufficientDecrease) step /= 2;
    return step;
}

/// Gives nothing if it is cancelled.
std::optional<Descent> descend(const Cost& objective, const Scaling& scaling, Placement p, long most_iterations,
                               const std::atomic<bool>* cancel) {
    Descent descent;
    Placement next = p;
    while (!descent.converged && descent.iterations < most_iterations) {
        if (is_set(cancel)) return std::nullopt;
        double longest = 0;
        for (std::size_t i = 0; i < p.size(); ++i) {
            next[i] = p[i] + step_of_vehicle(objective, p, i);
            longest = std::max(longest, std::abs(next[i] - p[i]));
        }
        std::swap(p, next);
        ++descent.iterations;
        descent.converged = longest <= LloydTuning::kSettled;
    }
    for (const double position : p) descent.end.positions.push_back(scaling.position(position));
    descent.end.cost = scaling.cost(objective.cost(p));
    descent.end.kind = objective.classify(p, LloydTuning::kDegenerate);
    return descent;
}

bool is_same_end(const Descent& a, const Descent& b, double width) {
    return std::equal(a.end.positions.begin(), a.end.positions.end(), b.end.positions.begin(),
                      [&](double x, double y) { return std::abs(x - y) <= LloydTuning::kSameEnd * width; });
}

}  // namespace

Descent descend(const CoverageModel& model, const std::vector<Rational>& start) {
    if (std::ssize(start) != model.vehicles) {
        throw InputError(fmt::format("the start has {} positions for {} vehicles", start.size(), model.vehicles));
    }
    Placement p;
    for (const Rational& position : start) {
        const Rational scaled = model.scaling.scaled_position(position);
        const Domain& domain = model.domain;
        if (position < domain.low.value_or(position) || position > domain.high.value_or(position) ||
            abs(scaled) > 1e100) {
            throw InputError(fmt::format("the start {} is outside the interval", approximate(position)));
        }
        p.push_back(nearest_double(scaled));
    }
    std::sort(p.begin(), p.end());
    if (const auto twin = std::adjacent_find(p.begin(), p.end()); twin != p.end()) {
        throw InputError(fmt::format("two vehicles start at {}, so they have no cells", model.scaling.position(*twin)));
    }
    const std::shared_ptr<const Density> density = model.rounded_density();
    return *descend(Cost(*density, model.loss), model.scaling, p, LloydTuning::kMostMoves / model.vehicles, nullptr);
}

Outcome<std::optional<LloydSurvey>> survey_lloyd(const CoverageModel& model, double optimum, int starts,
                                                 const Context& context) {
    if (starts > limits::kLloydStarts)
        throw InputError(fmt::format("there are more starts than the limit of {}", limits::kLloydStarts));
    const std::shared_ptr<const Density> density = model.rounded_density();
    const auto bulk = model.is_polynomial() ? std::pair(-1.0, 1.0) : bulk_of(*density);
    const auto in_bulk = [&](double u) { return (bulk.first + bulk.second) / 2 + u * (bulk.second - bulk.first) / 2; };
    Random random = context.random();
    // The symmetric start comes first, so that it is the first to end.
    std::vector<Placement> placements(starts + 1, Placement(model.vehicles));
    for (Placement& p : std::span(placements).subspan(1)) {
        std::generate(p.begin(), p.end(), [&] { return in_bulk(2 * random.uniform() - 1); });
        std::sort(p.begin(), p.end());
    }
    for (int i = 0; i < model.vehicles; ++i)
        placements.front()[i] = in_bulk((2.0 * i + 1 - model.vehicles) / (model.vehicles + 1));

    const Cost objective(*density, model.loss);
    const double variable_cost = optimum - model.scaling.cost(0);
    const double tolerance = LloydTuning::kOptimalShare * variable_cost + LloydTuning::kRoundingShare * optimum;
    const long m = model.vehicles;
    const long share =
        model.is_polynomial() ? LloydTuning::kSurveyShareOfPolynomial : LloydTuning::kSurveyShareOfOthers;
    const long most_iterations = std::min(LloydTuning::kBaseIterations + LloydTuning::kIterationsPerSquare * m * m,
                                          LloydTuning::kMostMoves / share / m + 1);
    std::vector<std::optional<LloydOutcome>> ends(placements.size());
    tbb::parallel_for(std::size_t{0}, ends.size(), [&](std::size_t k) {
        std::optional<Descent> descent =
            descend(objective, model.scaling, placements[k], most_iterations, context.cancel_flag());
        if (!descent) return;
        const double above = descent->end.cost - optimum;
        ends[k] = {.descent = std::move(*descent), .excess = std::abs(above) <= tolerance ? 0 : above / optimum};
    });

    Outcome<std::optional<LloydSurvey>> outcome;
    if (std::any_of(ends.begin(), ends.end(), [](const auto& end) { return end && end->excess < 0; }))
        outcome.summary.doubts.push_back({Doubt::CheaperDescent{}});
    if (!ends.front()) return outcome;
    LloydSurvey& survey = outcome.value.emplace(LloydSurvey{.outcomes = {}, .symmetric = *ends.front()});
    const double width = nearest_double(model.scaling.half_width);
    for (const std::optional<LloydOutcome>& end : std::span(ends).subspan(1)) {
        if (!end) continue;
        ++survey.starts;
        survey.misses += end->excess > 0 ? 1 : 0;
        const auto known = std::find_if(survey.outcomes.begin(), survey.outcomes.end(), [&](const LloydOutcome& other) {
            return is_same_end(other.descent, end->descent, width);
        });
        if (known == survey.outcomes.end()) {
            survey.outcomes.push_back(*end);
        } else {
            ++known->starts;
        }
    }
    std::stable_sort(survey.outcomes.begin(), survey.outcomes.end(),
                     [](const LloydOutcome& a, const LloydOutcome& b) { return a.excess < b.excess; });
    return outcome;
}

}  // namespace pathwarp
