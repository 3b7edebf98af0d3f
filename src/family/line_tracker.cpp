#include "family/line_tracker.hpp"

#include <algorithm>

#include "algebra/limits.hpp"

namespace pathwarp {

Lines::Lines(const ScaledFamily& family, const CompiledHomotopy& compiled)
    : Continuation(family.system().size()), is_family_real_(family.is_real()) {
    homotopy = compiled.homotopy();
}

void Lines::add_line(const ExactPoint& from, const ExactPoint& to) { lines_.emplace_back(&from, &to); }

void Lines::add_path(const Point& start, const ExactPoint* exact) {
    paths_.push_back({lines_.size() - 1, &start, exact});
    path_count = paths_.size();
}

void Lines::add_paths(std::span<const Point> starts) {
    for (const Point& start : starts) add_path(start);
}

PathLabel Lines::start(std::uint64_t path, Numbers point) const {
    const auto [line, start, exact] = paths_[path];
    std::ranges::copy(*start, point.begin());
    return {line, line};
}

ExactPoint Lines::exact_start(std::uint64_t path) const {
    return paths_[path].exact == nullptr ? ExactPoint() : *paths_[path].exact;
}

void Lines::parameters(std::uint64_t line, Numbers values) const {
    std::ranges::transform(exact_parameters(line), values.begin(), nearest_complex);
}

ExactPoint Lines::exact_parameters(std::uint64_t line) const {
    const auto [from, to] = lines_[line];
    ExactPoint values;
    values.reserve(2 * to->size());
    values.assign(to->begin(), to->end());
    for (std::size_t k = 0; k < to->size(); ++k)
        values.emplace_back((*from)[k].re - (*to)[k].re, (*from)[k].im - (*to)[k].im);
    return values;
}

// The program leads from p + d to p, and a proof reads p alone.
void add_line(PathStarts& starts, const Point& from, const Point& to, const Point& tails, bool is_real) {
    starts.parameters.insert(starts.parameters.end(), to.begin(), to.end());
    std::ranges::transform(from, to, std::back_inserter(starts.parameters), std::minus());
    starts.parameter_tails.insert(starts.parameter_tails.end(), tails.begin(), tails.end());
    starts.parameter_tails.resize(starts.parameters.size());
    starts.is_real.push_back(is_real ? 1 : 0);
}

bool Lines::is_real(std::uint64_t line) const {
    return is_family_real_ && std::ranges::all_of(*lines_[line].second, &Gaussian::is_real);
}

PathOptions LineTracker::seeking_regular_roots(Effort effort, int tightenings) const {
    const Caution caution{.degree = family_.degree(), .tightenings = tightenings, .is_lenient = true};
    return {.caution = caution,
            .effort = effort,
            .most_deferring_paths = limits::kPaths,
            .seeks_singular_ends = false,
            .confirms_divergence = false,
            .is_counted = true};
}

Outcome<std::vector<Endpoint>> LineTracker::track(const Lines& lines, const PathOptions& options,
                                                  const JobContext& context) {
    if (lines.path_count == 0 || context.is_cancelled()) return {};
    const PathSolver solver(lines, options, context.platform().instruction_set, context, compiled_);
    return track_paths(solver, engines_, context);
}

}  // namespace pathwarp
