#include "witness/membership.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "witness/moving_slice.hpp"

namespace pathwarp {
namespace {

struct MembershipTuning {
    /// A stage has about this many paths. More keep a device busy for longer, and take more memory.
    static constexpr std::size_t kPaths = 1U << 16U;
    /// The slice misses the centre by this share of the radius, so that every end is regular, even where the centre is
    /// singular on the component. A smaller share takes more precision there.
    static constexpr double kMiss = 1.0 / 1024;
    /// Ends in doubles can be compared with a box whose relative radii are at least this.
    static constexpr double kLeastRadius = 0x1p-44;
};

/// Its parameters are gamma, and then each new hyperplane's coefficients and its offset.
Homotopy homotopy_to_any_slice(const WitnessSet& set, int unknowns) {
    Homotopy homotopy(set.homotopy->size());
    homotopy.equations = set.homotopy->equations;
    const Expression gamma = homotopy.add_parameter(ParameterKind::complex);
    auto next = homotopy.equations.end() - set.slice.dimension();
    for (int j = 0; j < set.slice.dimension(); ++j) {
        std::vector<Expression> terms;
        terms.reserve(unknowns);
        for (int i = 0; i < unknowns; ++i)
            terms.push_back(homotopy.add_parameter(ParameterKind::complex) * Expression::variable(i));
        const Expression target = Expression::sum(std::move(terms)) - homotopy.add_parameter(ParameterKind::complex);
        *next++ = homotopy.blend(gamma * set.slice.hyperplane(j).form, target);
    }
    return homotopy;
}

/// The slice is random in units of the radii, so a distance within it is not much longer than the true one. Each
/// hyperplane leads with another of the narrowest coordinates, which keeps them far from parallel.
ExactPoint parameters_through(const Box& box, int dimension, Random& random) {
    const std::size_t unknowns = box.centre.size();
    std::vector<std::size_t> order(unknowns);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return box.radii[i]; });
    ExactPoint values{0};
    double distance = 1;
    for (const std::size_t lead : std::span(order).first(dimension)) {
        Point row(unknowns);
        row[lead] = random.unit();
        for (const std::size_t i : std::span(order).subspan(dimension))
            row[i] = box.radii[lead] / box.radii[i] * nearest_complex(random_number(random));
        Gaussian offset(MembershipTuning::kMiss * box.radii[lead] * random.unit());
        for (std::size_t i = 0; i < unknowns; ++i) offset += values.emplace_back(row[i]) * Gaussian(box.centre[i]);
        distance = std::max(distance, std::abs(nearest_complex(values.emplace_back(offset))));
    }
    // With this gamma, the offsets of a far slice grow evenly in the depth.
    values.front() = Rational(distance);
    return values;
}

double least_relative_radius(const Box& box) {
    double least = 1;
    for (std::size_t i = 0; i < box.radii.size(); ++i)
        least = std::min(least, box.radii[i] / (1 + std::abs(box.centre[i])));
    return least;
}

bool is_in_box(const Endpoint& end, const Box& box) {
    for (std::size_t i = 0; i < box.radii.size(); ++i) {
        if (!(std::abs(end.point[i] - box.centre[i]) <= box.radii[i])) return false;
    }
    return true;
}

}  // namespace

Outcome<std::vector<bool>> meets_boxes(const WitnessSet& set, const std::vector<Box>& boxes,
                                       const JobContext& context) {
    Outcome<std::vector<bool>> found{std::vector<bool>(boxes.size())};
    if (boxes.empty()) return found;
    const Homotopy homotopy = homotopy_to_any_slice(set, static_cast<int>(boxes.front().centre.size()));
    SliceMover mover;
    Random random = context.stage("membership").random();
    for (std::size_t first = 0, last = 0; first < boxes.size() && !context.is_cancelled(); first = last) {
        SliceMoves moves(homotopy);
        PathOptions options = set.path_options(Effort::full);
        for (; last < boxes.size() && moves.path_count < MembershipTuning::kPaths; ++last) {
            moves.add_move(parameters_through(boxes[last], set.slice.dimension(), random));
            for (const Endpoint& start : set.points) moves.add_path(start);
            if (const double radius = least_relative_radius(boxes[last]); radius < MembershipTuning::kLeastRadius)
                options.caution.height = std::max(options.caution.height, -std::ilogb(radius));
        }
        options.needs_exact = [&](const Endpoint& end) {
            return least_relative_radius(boxes[first + end.target]) < MembershipTuning::kLeastRadius;
        };
        auto [ends, summary] = mover.track(moves, options, context.stage(fmt::format("membership {}", first)));
        std::vector<std::size_t> settled(last - first);
        for (const Endpoint& end : ends) {
            if (end.kind != EndKind::regular && end.kind != EndKind::singular) continue;
            ++settled[end.target];
            if (is_in_box(end, boxes[first + end.target])) found.value[first + end.target] = true;
        }
        summary.doubts.clear();
        for (std::size_t k = first; k < last && !context.is_cancelled(); ++k) {
            if (!found.value[k] && (settled[k - first] < set.points.size() || !set.is_confirmed))
                summary.doubts.push_back({Doubt::UnknownMembership{}, Doubt::Scope::point, k});
        }
        found.summary += summary;
    }
    return found;
}

}  // namespace pathwarp
