#include "coverage/cover.hpp"

#include <cmath>

#include "algebra/limits.hpp"
#include "coverage/by_chain.hpp"
#include "coverage/equations.hpp"
#include "coverage/ranking.hpp"
#include "jobs/records.hpp"
#include "solve/find_roots.hpp"

namespace pathwarp {

namespace {

struct CoverTuning {
    /// The Caution's height is capped at this. A huge root is no placement, so it does no harm to take one for
    /// infinity.
    static constexpr int kHeight = 4;
    /// The automatic method takes homotopy while the paths times the size of the equations stay below this, which is
    /// about a second of one core. More would list the critical points of larger problems, at an exponential price.
    static constexpr int kShortJob = 400'000;
    /// Up to this many paths, every root is kept, so that an exact count can check them. A larger job is past the
    /// count's budget anyway, and keeps only the placements to save memory.
    static constexpr int kMostCountedPaths = 1000;
    /// Past these, the automatic method takes the chain however few the paths are.
    static constexpr int kMostVehicles = 64;
    static constexpr int kMostDegree = 12;
};

}  // namespace

JobContext with_coverage_checkpoint(std::string_view name, const CoverageModel& model, const JobContext& context) {
    return context.with_checkpoint([&](ByteWriter& job) {
        const Scaling& scaling = model.scaling;
        write(job.put_text(name).put(model.vehicles), model.density);
        write(job, model.loss);
        for (const Rational& number : {scaling.centre, scaling.half_width, scaling.cost_unit, scaling.fixed_cost})
            write(job, Gaussian(number));
    });
}

Outcome<Coverage> cover_by_homotopy(const CoverageModel& model, const JobContext& context) {
    RootSearch search{.equations = reduced_equations(model),
                      .height = CoverTuning::kHeight,
                      .needs_huge_roots = false,
                      .needs_exact = may_be_placement};
    const JobContext job = with_coverage_checkpoint("cover", model, context);
    // A checkpoint of version 1 holds only the placements.
    const bool is_counted = context.options().verify || reduced_path_count(model) <= CoverTuning::kMostCountedPaths;
    search.keeps_only_ascending = !is_counted || job.follows_version_1();
    auto [roots, summary] = find_roots(search, job);
    Coverage coverage = summary.merge(rank_roots(model, roots, !context.is_cancelled()));
    return {std::move(coverage), std::move(summary)};
}

Method choose_method(const CoverageModel& model, const Options& options, bool needs_homotopy) {
    if (options.method == Method::homotopy || needs_homotopy) {
        if (!model.is_polynomial()) throw InputError("homotopy needs a polynomial density");
        if (options.method == Method::chain) throw InputError("only homotopy can list all solutions");
        return Method::homotopy;
    }
    const bool asks_for_device = needs_device(options);
    if (options.method == Method::chain || !model.is_polynomial()) {
        if (asks_for_device) throw InputError("the chain method runs on the CPU only");
        return Method::chain;
    }
    if (asks_for_device || options.start_system != StartSystem::automatic) return Method::homotopy;
    if (model.vehicles > CoverTuning::kMostVehicles) return Method::chain;
    if (!options.checkpoint.empty() && reduced_path_count(model) <= limits::kPaths) return Method::homotopy;
    const int size = model.vehicles * std::max(1, (model.density.degree() + model.loss.degree()) / 3);
    const bool is_short = model.density.degree() <= CoverTuning::kMostDegree &&
                          reduced_path_count(model) * size <= CoverTuning::kShortJob;
    return is_short ? Method::homotopy : Method::chain;
}

void describe_cells(const CoverageModel& model, Coverage& coverage) {
    const std::vector<double>& p = coverage.positions;
    if (p.empty()) return;
    std::vector<double> scaled{-1};
    coverage.boundaries = {model.domain.low ? nearest_double(*model.domain.low) : -HUGE_VAL};
    for (std::size_t i = 1; i < p.size(); ++i) {
        const Rational middle = (Rational(p[i - 1]) + Rational(p[i])) / 2;
        coverage.boundaries.push_back(nearest_double(middle));
        scaled.push_back(nearest_double(model.scaling.scaled_position(middle)));
    }
    coverage.boundaries.push_back(model.domain.high ? nearest_double(*model.domain.high) : HUGE_VAL);
    scaled.push_back(1);
    const std::shared_ptr<const Density> density = model.rounded_density();
    coverage.masses.resize(p.size());
    for (std::size_t i = 0; i < p.size(); ++i) {
        double mass = 0;
        density->moments((scaled[i] + scaled[i + 1]) / 2, scaled[i], scaled[i + 1], {&mass, 1});
        coverage.masses[i] = nearest_double(model.scaling.mass_unit * mass);
    }
}

Outcome<Coverage> find_optimum(const CoverageModel& model, const JobContext& context) {
    const bool is_chain = choose_method(model, context.options()) == Method::chain;
    Outcome<Coverage> outcome = is_chain ? cover_by_chain(model, context) : cover_by_homotopy(model, context);
    if (!is_chain && context.platform().is_leader()) outcome.summary += check_by_chain(model, outcome.value, context);
    describe_cells(model, outcome.value);
    return outcome;
}

}  // namespace pathwarp
