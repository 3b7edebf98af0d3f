#include "coverage/lloyd.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "chain/objective.hpp"
#include "coverage/density.hpp"

namespace pathwarp {
namespace {

using Placement = std::vector<double>;
using Cost = Objective<double, Density>;

constexpr double kSettled = 1e-13;
/// Iterations times vehicles, for a single descent.
constexpr long kMostMoves = 20'000'000;

/// The first trial is Newton's step for the fixed cell, which for f(s) = s leads to the centroid.
double step_of_vehicle(const Cost& objective, const Placement& p, std::size_t i) {
    constexpr double kSufficientDecrease = 1e-4;
    const Cost::CellCost cost = objective.cell_cost(p, i);
    const double gradient = cost[1];
    const double low = std::min(0.0, Cost::cell_end(p, i) - p[i]);
    const double high = std::max(0.0, Cost::cell_end(p, i + 1) - p[i]);
    if (gradient == 0) return 0;
    double step = std::clamp(cost[2] > 0 ? -gradient / (2 * cost[2]) : std::copysign(2.0, -gradient), low, high);
    const std::span<const double> change_per_step = std::span(cost).subspan(1, objective.loss_degree());
    while (step != 0 && horner(change_per_step, step) / gradient < kSufficientDecrease) step /= 2;
    return step;
}

Descent descend(const Cost& objective, const Scaling& scaling, Placement p, long most_iterations,
                const std::atomic<bool>* cancel) {
    Descent descent;
    Placement next = p;
    while (!descent.converged && descent.iterations < most_iterations && !is_set(cancel)) {
        double longest = 0;
        for (std::size_t i = 0; i < p.size(); ++i) {
            next[i] = p[i] + step_of_vehicle(objective, p, i);
            longest = std::max(longest, std::abs(next[i] - p[i]));
        }
        std::swap(p, next);
        ++descent.iterations;
        descent.converged = longest <= kSettled;
    }
    for (const double position : p) descent.end.positions.push_back(scaling.position(position));
    descent.end.cost = scaling.cost(objective.cost(p));
    descent.end.kind = objective.classify(p, 1e-8);
    return descent;
}

bool is_same_end(const Descent& a, const Descent& b, double width) {
    return std::equal(a.end.positions.begin(), a.end.positions.end(), b.end.positions.begin(),
                      [&](double x, double y) { return std::abs(x - y) <= 1e-6 * width; });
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
    return descend(Cost(*density, model.loss), model.scaling, p, kMostMoves / model.vehicles, nullptr);
}

LloydSurvey survey_lloyd(const CoverageModel& model, double optimum, int starts, Run& run) {
    if (starts > limits::kLloydStarts)
        throw InputError(fmt::format("there are more starts than the limit of {}", limits::kLloydStarts));
    const std::shared_ptr<const Density> density = model.rounded_density();
    const auto bulk = model.is_polynomial() ? std::pair(-1.0, 1.0) : bulk_of(*density);
    const auto in_bulk = [&](double u) { return (bulk.first + bulk.second) / 2 + u * (bulk.second - bulk.first) / 2; };
    Random random(run.options.seed);
    std::vector<Placement> placements(starts + 1, Placement(model.vehicles));
    for (Placement& p : std::span(placements).first(starts)) {
        std::generate(p.begin(), p.end(), [&] { return in_bulk(2 * random.uniform() - 1); });
        std::sort(p.begin(), p.end());
    }
    for (int i = 0; i < model.vehicles; ++i)
        placements.back()[i] = in_bulk((2.0 * i + 1 - model.vehicles) / (model.vehicles + 1));

    const Cost objective(*density, model.loss);
    const double variable_cost = optimum - model.scaling.cost(0);
    // A descent needs a multiple of m^2 iterations, unless it ends at a degenerate point, where it never settles.
    const long m = model.vehicles;
    const long most_iterations = std::min(2000 + 50 * m * m, kMostMoves / (model.is_polynomial() ? 20 : 100) / m + 1);
    std::vector<LloydOutcome> ends(placements.size());
    tbb::parallel_for(std::size_t{0}, ends.size(), [&](std::size_t k) {
        ends[k].descent = descend(objective, model.scaling, placements[k], most_iterations, run.options.cancel);
        const double above = ends[k].descent.end.cost - optimum;
        ends[k].excess = std::abs(above) <= 1e-10 * variable_cost + 1e-15 * optimum ? 0 : above / optimum;
    });
    if (run.is_cancelled()) run.note_cancellation();

    LloydSurvey survey{.starts = starts, .outcomes = {}, .symmetric = ends.back()};
    const double width = nearest_double(model.scaling.half_width);
    for (const LloydOutcome& end : std::span(ends).first(starts)) {
        survey.misses += end.excess > 0 ? 1 : 0;
        const auto known = std::find_if(survey.outcomes.begin(), survey.outcomes.end(), [&](const LloydOutcome& other) {
            return is_same_end(other.descent, end.descent, width);
        });
        if (known == survey.outcomes.end()) {
            survey.outcomes.push_back(end);
        } else {
            ++known->starts;
        }
    }
    std::stable_sort(survey.outcomes.begin(), survey.outcomes.end(),
                     [](const LloydOutcome& a, const LloydOutcome& b) { return a.excess < b.excess; });
    if (std::any_of(ends.begin(), ends.end(), [](const LloydOutcome& end) { return end.excess < 0; })) {
        run.doubt("a Lloyd descent found a lower cost");
    }
    return survey;
}

}  // namespace pathwarp
