#include "witness/cascade.hpp"

#include <algorithm>

#include "witness/moving_slice.hpp"

namespace pathwarp {
namespace {

/// A product of d parallel hyperplanes meets a curve in as many points as any equation of degree d can.
class RowHomotopy : public Continuation {
public:
    /// The starts must outlive the homotopy.
    RowHomotopy(const std::vector<Formula>& rows, const Slice& slice, const ExactPoint& offsets,
                const std::vector<Endpoint>& starts, Random& random)
        : Continuation(static_cast<int>(rows.size()) + slice.dimension() - 1), starts_(starts) {
        path_count = starts.size();
        std::vector<Expression> hyperplanes{Expression::datum(Gaussian(random.gamma()))};
        for (const Gaussian& offset : offsets)
            hyperplanes.push_back(slice.forms.back().form - Expression::datum(offset));
        auto next = std::ranges::transform(rows, homotopy.equations.begin(), &Formula::form).out;
        next[-1] = homotopy.blend(Expression::product(std::move(hyperplanes)), rows.back().form);
        for (int j = 0; j + 1 < slice.dimension(); ++j) *next++ = slice.hyperplane(j).form;
    }

    PathLabel start(std::uint64_t path, Numbers point) const override {
        std::ranges::copy(starts_[path].point, point.begin());
        return {};
    }
    ExactPoint exact_start(std::uint64_t path) const override { return starts_[path].exact; }

private:
    const std::vector<Endpoint>& starts_;
};

/// The first is the given one. The others lie evenly around the unit circle, which keeps their product small.
ExactPoint offsets_around(const Gaussian& first, int count) {
    ExactPoint offsets{first};
    const double angle = std::arg(nearest_complex(first));
    for (int k = 1; k < count; ++k)
        offsets.push_back(short_number(std::polar(1.0, angle + 2 * std::numbers::pi * k / count)));
    return offsets;
}

}  // namespace

NonSolutions NonSolutions::among(const Outcome<std::vector<Endpoint>>& ends, const std::vector<Polynomial>& equations,
                                 const Caution& caution) {
    const std::vector<VanishingTest> tests(equations.begin(), equations.end());
    NonSolutions found{{},
                       ends.summary.doubts.empty() && (caution.trusts_growth() || ends.summary.paths.diverged == 0)};
    for (const Endpoint& end : ends.value) {
        const bool has_point = end.kind == EndKind::regular || end.kind == EndKind::singular;
        if (has_point && !end.exact.empty() && all_vanish(tests, end)) continue;
        if (end.kind == EndKind::regular) found.points.push_back(end);
        found.are_all = found.are_all && end.kind == EndKind::regular;
    }
    return found;
}

Outcome<std::vector<Endpoint>> regenerate_row(const std::vector<Formula>& rows, const Slice& slice,
                                              const std::vector<Endpoint>& points, const PathOptions& options,
                                              const JobContext& context) {
    const ExactPoint offsets = offsets_around(slice.offsets.back(), rows.back().expanded.degree());
    std::vector<Expression> earlier_rows;
    std::transform(rows.begin(), rows.end() - 1, std::back_inserter(earlier_rows), std::mem_fn(&Formula::form));
    SliceMoves moves(moving_slice_homotopy(earlier_rows, slice));
    ExactPoint to = slice.offsets;
    for (const Gaussian& offset : std::span(offsets).subspan(1)) {
        to.back() = offset;
        moves.add_move(slice_parameters({slice.offsets}, {to}));
        for (const Endpoint& point : points) moves.add_path(point);
    }
    Summary summary{.start_system = StartSystem::regeneration};
    std::vector<Endpoint> starts = points;
    const PathOptions generic{.caution = options.caution.with_generic_target()};
    for (Endpoint& end : summary.merge(track_paths(moves, generic, stage_for_starts(moves, "hyperplanes", context)))) {
        if (end.kind == EndKind::singular) summary.doubts.push_back({Doubt::FailedPaths{PathEnd::unsettled, 1}});
        if (end.kind == EndKind::regular) starts.push_back(std::move(end));
    }
    Random random = context.random();
    const RowHomotopy row(rows, slice, offsets, starts, random);
    std::vector<Endpoint> ends = summary.merge(track_paths(row, options, stage_for_starts(row, "row", context)));
    return {std::move(ends), std::move(summary)};
}

}  // namespace pathwarp
