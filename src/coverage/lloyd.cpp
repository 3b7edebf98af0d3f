#include "coverage/lloyd.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "chain/density.hpp"
#include "chain/objective.hpp"
#include "coverage/polynomial_density.hpp"
#include "samples/placement.hpp"

namespace pathwarp {
namespace {

using Placement = std::vector<double>;

struct LloydTuning {
    /// A descent has converged once no vehicle moves by more than this share of its position, or of half the bulk.
    static constexpr double kSettled = 1e-13;
    /// A single descent stops after this many iterations times vehicles.
    static constexpr long kMostMoves = 20'000'000;
    /// So many samples count as one more vehicle.
    static constexpr long kSamplesForMove = 200;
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
    /// Two descents have one end if no vehicle differs by more than this share of half the bulk.
    static constexpr double kSameEnd = 1e-6;
    /// A descent is optimal within the first share of the cost that placements can change, plus the second of it all.
    static constexpr double kOptimalShare = 1e-10;
    static constexpr double kRoundingShare = 1e-15;
};

/// The first trial is Newton's step for the fixed cell, which for f(s) = s leads to the centroid.
template <class Cost>
double step_of_vehicle(const Cost& objective, const Placement& p, std::size_t i) {
    const typename Cost::CellCost cost = objective.cell_cost(p, i);
    const double gradient = cost[1];
    const double left = objective.cell_end(p, i);
    const double right = objective.cell_end(p, i + 1);
    if (gradient == 0 || objective.is_fixed(p, i)) return 0;
    double step = std::clamp(cost[2] > 0 ? -gradient / (2 * cost[2]) : std::copysign(2.0, -gradient),
                             std::min(0.0, left - p[i]), std::max(0.0, right - p[i]));
    const std::span<const double> change_per_step = std::span(cost).subspan(1, objective.loss_degree());
    // An odd loss has no such polynomial, so there the trapezoid rule estimates the change.
    const auto mean_slope = [&] {
        return objective.is_even() ? horner(change_per_step, step)
                                   : (gradient + objective.cell_cost(p[i] + step, left, right)[1]) / 2;
    };
    while (step != 0 && mean_slope() / gradient < LloydTuning::kSufficientDecrease) step /= 2;
    return step;
}

/// Runs descents on a density or among samples.
class Descender {
public:
    explicit Descender(const CoverageModel& model) : model_(model), loss_(model.loss) {
        if (model.samples) return;
        if (model.is_polynomial() && !model.is_ring && is_accurate_in_doubles(model.density)) {
            polynomial_objective_.emplace(polynomial_.emplace(model.density), model.loss, model.terrain());
            return;
        }
        density_ = model.rounded_density();
        objective_.emplace(*density_, model.loss, model.terrain());
        if (!model.is_polynomial() && !model.is_ring) bulk_ = bulk_of(*density_);
    }

    /// Gives the place of a start, for a number in (-1, 1). Among samples, evenly spread numbers give their quantiles.
    Rational place(double share) const {
        if (!model_.samples) {
            const double scaled = (bulk_.first + bulk_.second) / 2 + share * (bulk_.second - bulk_.first) / 2;
            return model_.scaling.centre + model_.scaling.half_width * scaled;
        }
        const PointMasses& points = model_.samples->points;
        const double rank = (share + 1) / 2 * static_cast<double>(points.size() - 1);
        const auto before = static_cast<Node>(rank);
        const dd_real low = points.position(before);
        return to_rational(low + (points.position(std::min(before + 1, points.size() - 1)) - low) *
                                     (rank - std::floor(rank)));
    }

    /// Two ends are compared on this scale.
    double width() const { return nearest_double(model_.scaling.half_width) * (bulk_.second - bulk_.first) / 2; }

    /// An iteration takes about as long as so many moves of a vehicle.
    long moves() const {
        return model_.vehicles + (model_.samples ? model_.samples->points.size() / LloydTuning::kSamplesForMove : 0);
    }

    /// The start has the free vehicles. Gives nothing if it is cancelled.
    std::optional<Descent> run(const std::vector<Rational>& start, long most_iterations,
                               const std::atomic<bool>* cancel) const {
        Descent descent = model_.samples ? among_samples(start, most_iterations, cancel)
                          : objective_   ? on_density(*objective_, start, most_iterations, cancel)
                                         : on_density(*polynomial_objective_, start, most_iterations, cancel);
        return descent.converged || !is_set(cancel) ? std::optional(std::move(descent)) : std::nullopt;
    }

private:
    template <class Cost>
    Descent on_density(const Cost& objective, const std::vector<Rational>& start, long most_iterations,
                       const std::atomic<bool>* cancel) const {
        Placement p = objective.terrain().fixed;
        for (const Rational& position : start) p.push_back(nearest_double(model_.scaling.scaled_position(position)));
        std::ranges::sort(p);
        Descent descent;
        Placement next = p;
        while (!descent.converged && descent.iterations < most_iterations && !is_set(cancel)) {
            descent.converged = true;
            for (std::size_t i = 0; i < p.size(); ++i) {
                next[i] = p[i] + step_of_vehicle(objective, p, i);
                const double scale = std::max(std::abs(p[i]), (bulk_.second - bulk_.first) / 2);
                descent.converged = descent.converged && std::abs(next[i] - p[i]) <= LloydTuning::kSettled * scale;
            }
            objective.wrap(next);
            std::swap(p, next);
            ++descent.iterations;
        }
        for (const Rational& position : model_.exact_positions(p))
            descent.end.positions.push_back(model_.scaling.position(position));
        descent.end.cost = model_.scaling.cost(objective.cost(p));
        descent.end.kind = objective.classify(p, LloydTuning::kDegenerate);
        return descent;
    }

    Descent among_samples(const std::vector<Rational>& start, long most_iterations,
                          const std::atomic<bool>* cancel) const {
        std::vector<dd_real> free;
        free.reserve(start.size());
        for (const Rational& position : start) free.push_back(from_rational<dd_real>(position));
        const SampleModel& samples = *model_.samples;
        const auto [end, iterations, converged] = descend_among_samples(
            {samples.points, loss_, model_.vehicles, samples.fixed}, std::move(free), most_iterations, cancel);
        Descent descent{{{}, model_.scaling.cost(end.cost)}, iterations, converged};
        for (std::size_t i = 0; i < end.vehicles.size(); ++i) {
            descent.end.positions.push_back(to_double(end.vehicles[i]));
            if (end.cells[i].weight == 0 &&
                !std::binary_search(samples.fixed.begin(), samples.fixed.end(), end.vehicles[i]))
                descent.end.kind = CriticalKind::degenerate;
        }
        return descent;
    }

    const CoverageModel& model_;
    Loss loss_;
    std::shared_ptr<const Density> density_;
    std::optional<Objective<double, Density>> objective_;
    /// A polynomial's own moments are quicker than those of its pieces.
    std::optional<PolynomialDensity<double>> polynomial_;
    std::optional<Objective<double, PolynomialDensity<double>>> polynomial_objective_;
    std::pair<double, double> bulk_{-1, 1};
};

bool is_same_end(const Descent& a, const Descent& b, double width) {
    return std::equal(a.end.positions.begin(), a.end.positions.end(), b.end.positions.begin(),
                      [&](double x, double y) { return std::abs(x - y) <= LloydTuning::kSameEnd * width; });
}

}  // namespace

std::optional<Descent> descend(const CoverageModel& model, const std::vector<Rational>& start,
                               const std::atomic<bool>* cancel) {
    const std::size_t free = model.vehicles - model.fixed.size();
    if (start.size() != free) {
        throw InputError(fmt::format("the start has {} positions for {} vehicles{}", start.size(), free,
                                     model.fixed.empty() ? "" : " that are not fixed"));
    }
    std::vector<Rational> places;
    for (const Rational& given : start) {
        const Rational& position = places.emplace_back(wrapped(model, given));
        const Domain& domain = model.domain;
        const bool is_outside = position < domain.low.value_or(position) || position > domain.high.value_or(position);
        if ((is_outside && !model.samples) ||
            abs(model.scaling.scaled_position(position)) > (model.samples ? 1e200 : 1e100))
            throw InputError(fmt::format("the start {} is outside the interval", approximate(position)));
    }
    std::vector<Rational> all = places;
    all.insert(all.end(), model.fixed.begin(), model.fixed.end());
    std::ranges::sort(all);
    const auto is_one_place = [&](const Rational& a, const Rational& b) {
        return model.samples ? a == b
                             : nearest_double(model.scaling.scaled_position(a)) ==
                                   nearest_double(model.scaling.scaled_position(b));
    };
    if (const auto twin = std::ranges::adjacent_find(all, is_one_place); twin != all.end())
        throw InputError(fmt::format("two vehicles start at {}, so they have no cells", approximate(*twin)));
    const Descender descender(model);
    std::optional<Descent> descent = descender.run(places, LloydTuning::kMostMoves / descender.moves() + 1, cancel);
    if (!descent) return descent;
    descent->warnings = model.warnings;
    // Only among samples can a cost be truly zero.
    if (!std::isnormal(descent->end.cost) && !(model.samples && descent->end.cost == 0))
        throw InputError("the cost is too large or too small for a double; use other units");
    return descent;
}

Outcome<std::optional<LloydSurvey>> survey_lloyd(const CoverageModel& model, double optimum, int starts,
                                                 const Context& context) {
    if (starts < 0) throw InputError("the number of starts cannot be negative");
    if (starts > limits::kLloydStarts)
        throw InputError(fmt::format("there are more starts than the limit of {}", limits::kLloydStarts));
    const Descender descender(model);
    Random random = context.random();
    const int free = model.vehicles - static_cast<int>(model.fixed.size());
    // The symmetric start comes first, so that it is the first to end.
    std::vector<Placement> placements(starts + 1, Placement(free));
    for (Placement& p : std::span(placements).subspan(1))
        std::generate(p.begin(), p.end(), [&] { return 2 * random.uniform() - 1; });
    for (int i = 0; i < free; ++i) placements.front()[i] = (2.0 * i + 1 - free) / (free + (model.is_ring ? 0 : 1));

    const double variable_cost = optimum - model.scaling.cost(0);
    const double tolerance = LloydTuning::kOptimalShare * variable_cost + LloydTuning::kRoundingShare * optimum;
    const long m = model.vehicles;
    const long share =
        model.is_polynomial() ? LloydTuning::kSurveyShareOfPolynomial : LloydTuning::kSurveyShareOfOthers;
    const long most_iterations = std::min(LloydTuning::kBaseIterations + LloydTuning::kIterationsPerSquare * m * m,
                                          LloydTuning::kMostMoves / share / descender.moves() + 1);
    std::vector<std::optional<LloydOutcome>> ends(placements.size());
    std::mutex reporting;
    std::size_t ended = 0;
    tbb::parallel_for(std::size_t{0}, ends.size(), [&](std::size_t k) {
        if (context.is_cancelled()) return;
        std::vector<Rational> start;
        for (const double number : placements[k]) start.push_back(descender.place(number));
        std::optional<Descent> descent = descender.run(start, most_iterations, context.cancel_flag());
        if (!descent) return;
        const double above = descent->end.cost - optimum;
        ends[k] = {.descent = std::move(*descent), .excess = std::abs(above) <= tolerance ? 0 : above / optimum};
        const std::lock_guard lock(reporting);
        context.report_progress({++ended, ends.size()});
    });

    Outcome<std::optional<LloydSurvey>> outcome;
    if (std::any_of(ends.begin(), ends.end(), [](const auto& end) { return end && end->excess < 0; }))
        outcome.summary.doubts.push_back({Doubt::CheaperDescent{}});
    if (!ends.front()) return outcome;
    LloydSurvey& survey = outcome.value.emplace(LloydSurvey{.outcomes = {}, .symmetric = *ends.front()});
    const double width = descender.width();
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
