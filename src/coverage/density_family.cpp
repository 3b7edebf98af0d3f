#include "coverage/density_family.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include "chain/objective.hpp"
#include "coverage/cover.hpp"
#include "coverage/density.hpp"
#include "coverage/equations.hpp"
#include "coverage/ranking.hpp"

namespace pathwarp {
namespace {

CoverageModel checked_uniform_model(const CoverageFamily& family) {
    if (family.degree < 0 || family.degree > limits::kDensityDegree) {
        throw InputError(fmt::format("the degree must be from 0 to {}", limits::kDensityDegree));
    }
    return make_model({.density = "1", .interval = family.interval, .vehicles = family.vehicles, .cost = family.cost});
}

/// False if no root is a placement.
bool rank(const CoverageModel& model, const std::vector<Endpoint>& roots, const std::vector<int>& exponents,
          std::span<double> positions, double& cost) {
    const std::unique_ptr<Density> density = make_density(model.density);
    const Objective<double, Density> objective(*density, model.loss);
    std::vector<double> best;
    double least = HUGE_VAL;
    for (const Endpoint& root : roots) {
        if (root.proof.reality != Reality::real) continue;
        std::vector<double> p;
        for (const std::complex<double> x : root.point) p.push_back(std::ldexp(x.real(), exponents[p.size()]));
        if (p.front() <= -1 || p.back() >= 1 || !std::is_sorted(p.begin(), p.end())) continue;
        if (const double next = objective.cost(p); next < least) std::tie(least, best) = std::pair(next, p);
    }
    if (best.empty()) return false;
    std::transform(best.begin(), best.end(), positions.begin(), [&](double u) { return model.scaling.position(u); });
    cost = model.scaling.cost(least);
    return true;
}

}  // namespace

DensityFamily::DensityFamily(const CoverageFamily& family, Run& run)
    : description_(family),
      uniform_(checked_uniform_model(family)),
      equations_(family_equations(uniform_, family.degree), {}, run) {}

Placements DensityFamily::blank_placements(std::size_t coefficients) const {
    const std::size_t width = description_.degree + 1;
    if (coefficients % width != 0) {
        throw InputError(fmt::format("{} coefficients do not make densities of {} each", coefficients, width));
    }
    const std::size_t count = coefficients / width;
    return {std::vector<double>(count * description_.vehicles, NAN),
            std::vector<double>(count, NAN),
            std::vector(count, PlacementStatus::doubtful),
            {}};
}

std::optional<CoverageModel> DensityFamily::model_of(std::span<const double> coefficients) const try {
    Polynomial density;
    for (int k = 0; k < std::ssize(coefficients); ++k) {
        if (!std::isfinite(coefficients[k])) return std::nullopt;
        density.add_term({k}, shortest_decimal(coefficients[k]));
    }
    return with_density(uniform_, density);
} catch (const InputError&) {
    return std::nullopt;
}

void DensityFamily::solve_afresh(const CoverageModel& model, std::size_t index, Placements& placements,
                                 Run& run) const {
    const std::vector<std::string> doubts = std::exchange(run.report.doubts, {});
    const Coverage coverage = cover_by_homotopy(model, run);
    std::copy(coverage.positions.begin(), coverage.positions.end(),
              &placements.positions[index * description_.vehicles]);
    if (!coverage.positions.empty()) placements.costs[index] = coverage.cost;
    if (run.report.complete()) placements.statuses[index] = PlacementStatus::optimal;
    for (const std::string& doubt : std::exchange(run.report.doubts, doubts)) {
        if (!run.is_cancelled()) run.doubt(fmt::format("for density {}, {}", index + 1, doubt));
    }
}

void DensityFamily::solve_block(std::span<const double> coefficients, std::size_t first, Placements& placements,
                                Run& run) const {
    const std::size_t width = description_.degree + 1;
    const std::size_t vehicles = description_.vehicles;
    std::vector<std::optional<CoverageModel>> models(coefficients.size() / width);
    tbb::parallel_for(std::size_t{0}, models.size(),
                      [&](std::size_t k) { models[k] = model_of(coefficients.subspan(k * width, width)); });
    std::vector<std::size_t> admitted;
    std::vector<ExactPoint> instances;
    for (std::size_t k = 0; k < models.size(); ++k) {
        if (!models[k]) {
            placements.statuses[first + k] = PlacementStatus::inadmissible;
            continue;
        }
        admitted.push_back(k);
        const std::vector<Rational> scaled = dense_coefficients(models[k]->density);
        instances.emplace_back(scaled.begin(), scaled.end()).resize(width);
    }
    const std::vector<std::vector<Endpoint>> roots = equations_.track(instances, run);
    tbb::parallel_for(std::size_t{0}, admitted.size(), [&](std::size_t k) {
        const std::size_t index = first + admitted[k];
        const auto positions = std::span(placements.positions).subspan(index * vehicles, vehicles);
        if (roots[k].size() == equations_.roots().size() &&
            rank(*models[admitted[k]], roots[k], equations_.exponents(), positions, placements.costs[index])) {
            placements.statuses[index] = PlacementStatus::optimal;
        }
    });
    for (const std::size_t k : admitted) {
        if (placements.statuses[first + k] == PlacementStatus::doubtful && !run.is_cancelled())
            solve_afresh(*models[k], first + k, placements, run);
    }
}

Placements DensityFamily::solve(std::span<const double> coefficients, Run& run) const {
    Placements placements = blank_placements(coefficients.size());
    const std::size_t width = description_.degree + 1;
    const std::size_t count = placements.costs.size();
    for (std::size_t first = 0; first < count && !run.is_cancelled(); first += equations_.block_size()) {
        const auto block =
            coefficients.subspan(first * width, std::min(equations_.block_size(), count - first) * width);
        run.execute([&] { solve_block(block, first, placements, run); });
    }
    if (run.is_cancelled()) run.note_cancellation();
    placements.report = run.report;
    return placements;
}

}  // namespace pathwarp
