#include "pathwarp/coverage.hpp"

#include "api/entry.hpp"
#include "api/family_set_up.hpp"
#include "api/operations.hpp"
#include "coverage/cover.hpp"
#include "formula/fit.hpp"
#include "io/plot.hpp"

namespace pathwarp {

namespace {

std::vector<Rational> read_positions(const std::vector<std::string>& texts, const std::string& title) {
    std::vector<Rational> exact;
    exact.reserve(texts.size());
    for (const std::string& text : texts) exact.push_back(read_position(text, title));
    return exact;
}

/// Samples are sorted while the model is made, so that takes the job's threads too.
template <class Make>
CoverageModel make_on_threads(int threads, const Make& make) {
    const DefaultFloatingPoint environment;
    return Context({.threads = threads}).threads().execute(make);
}

}  // namespace

CoverageModel read_problem(WrittenProblem problem, int threads) {
    return make_on_threads(threads, [&] {
        Setting setting{std::nullopt, problem.vehicles, problem.cost, problem.is_ring,
                        read_positions(problem.fixed, "fixed position")};
        if (!problem.interval.empty()) setting.domain = parse_domain(problem.interval.at(0), problem.interval.at(1));
        return std::visit([&](auto& density) { return make_model(std::move(density), setting); }, problem.density);
    });
}

Method method_for(const CoverageModel& model, const CoverageExtras& extras, const Options& options) {
    return choose_method(model, options, extras.lists_all_candidates);
}

CoverageStudy study_coverage(const CoverageModel& model, const CoverageExtras& extras, const Options& options,
                             const Platform& platform) {
    refuse_family_options(options, "coverage");
    return run_job(options, platform, [&](const JobContext& context) {
        Summary summary;
        AllCandidates found = extras.lists_all_candidates
                                  ? summary.merge(find_all_candidates(model, context))
                                  : AllCandidates{summary.merge(find_optimum(model, context)), {}};
        CoverageStudy study{std::move(found.coverage), std::move(found.candidates)};
        if (options.lloyd_starts && platform.is_leader() && !study.coverage.positions.empty()) {
            study.coverage.lloyd =
                summary.merge(survey_lloyd(model, study.coverage.cost, *options.lloyd_starts, context.stage("lloyd")));
        }
        std::vector<std::string>& warnings = study.coverage.warnings;
        warnings.insert(warnings.begin(), model.warnings.begin(), model.warnings.end());
        if (std::ranges::adjacent_find(study.coverage.positions) != study.coverage.positions.end())
            warnings.emplace_back(
                "some vehicles are too close for a double to tell their positions apart; subtract an offset from the "
                "data");
        study.coverage.report = make_report(summary, context);
        return study;
    });
}

Descent descend_from(const CoverageModel& model, const std::vector<std::string>& start) {
    const DefaultFloatingPoint environment;
    return *descend(model, read_positions(start, "start"));
}

Coverage cover(const CoverageProblem& problem, const Options& options) try {
    const CoverageModel model = make_on_threads(options.threads, [&] { return make_model(problem, options.cancel); });
    return study_coverage(model, {}, options, {}).coverage;
} catch (const FitCancelled&) {
    Coverage nothing;
    nothing.method = Method::chain;
    nothing.report = run_job(options, {}, [](const JobContext& context) { return make_report({}, context); });
    return nothing;
}

Descent lloyd(const CoverageProblem& problem, const std::vector<double>& start) {
    return *lloyd_until(problem, start, false);
}

std::optional<Descent> lloyd_until(const CoverageProblem& problem, const std::vector<double>& start,
                                   const std::atomic<bool>& cancel) try {
    const DefaultFloatingPoint environment;
    std::vector<Rational> exact;
    for (const double position : start) {
        if (!std::isfinite(position)) throw InputError("a start position is not a finite number");
        exact.push_back(problem.samples.positions.empty() ? shortest_decimal(position) : Rational(position));
    }
    return descend(make_model(problem, &cancel), exact, &cancel);
} catch (const FitCancelled&) {
    return std::nullopt;
}

std::string plot(const CoverageProblem& problem, const Coverage& coverage, const std::string& caption) {
    const DefaultFloatingPoint environment;
    const std::vector<double>& positions = coverage.positions;
    if (positions.empty() || coverage.boundaries.size() != positions.size() + 1 ||
        !std::ranges::all_of(positions, [](double position) { return std::isfinite(position); }))
        throw InputError("there is no placement to draw");
    return plot_svg(make_model(problem), coverage, caption);
}

}  // namespace pathwarp
