#include "coverage/cover.hpp"

#include <cmath>

#include "algebra/limits.hpp"
#include "chain/chain.hpp"
#include "coverage/equations.hpp"
#include "coverage/ranking.hpp"
#include "jobs/records.hpp"

namespace pathwarp {

void begin_coverage_job(std::string_view name, const CoverageModel& model, Run& run) {
    run.begin_job([&](ByteWriter& job) {
        const Scaling& scaling = model.scaling;
        write(job.put_text(name).put(model.vehicles), model.density);
        write(job, model.loss);
        for (const Rational& number : {scaling.centre, scaling.half_width, scaling.cost_unit, scaling.fixed_cost})
            write(job, Gaussian(number));
    });
}

Coverage cover_by_homotopy(const CoverageModel& model, Run& run) {
    constexpr int kHeight = 4;  // a huge root is no placement, so it does no harm to take one for infinity
    const RootSearch search{.equations = reduced_equations(model),
                            .height = kHeight,
                            .keeps = may_be_placement,
                            .needs_exact = may_be_placement};
    begin_coverage_job("cover", model, run);
    Coverage coverage = rank_placements(model, run.execute([&] { return find_roots(search, run); }));
    check_optimum(coverage, run);
    return coverage;
}

Method choose_method(const CoverageModel& model, const Options& options, bool needs_homotopy) {
    // Paths times the size of the equations; about a second of one core.
    constexpr int kShortJob = 400'000;
    if (options.method == Method::homotopy || needs_homotopy) {
        if (!model.is_polynomial()) throw InputError("homotopy needs a polynomial density");
        if (options.method == Method::chain) throw InputError("only homotopy can list all solutions");
        return Method::homotopy;
    }
    const bool asks_for_device = options.backend == Backend::cuda || !options.devices.empty();
    if (options.method == Method::chain || !model.is_polynomial()) {
        if (asks_for_device) throw InputError("the chain method runs on the CPU only");
        return Method::chain;
    }
    if (asks_for_device || options.start_system != StartSystem::automatic) return Method::homotopy;
    if (model.vehicles > 64) return Method::chain;
    if (!options.checkpoint.empty() && reduced_path_count(model) <= limits::kPaths) return Method::homotopy;
    const int size = model.vehicles * std::max(1, (model.density.degree() + model.loss.degree()) / 3);
    const bool is_short = model.density.degree() <= 12 && reduced_path_count(model) * size <= kShortJob;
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

Coverage cover(const CoverageModel& model, Run& run) {
    const bool is_chain = choose_method(model, run.options) == Method::chain;
    Coverage coverage = is_chain ? cover_by_chain(model, run.options.gap, run) : cover_by_homotopy(model, run);
    describe_cells(model, coverage);
    return coverage;
}

}  // namespace pathwarp
