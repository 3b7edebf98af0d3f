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
    /// A slice may happen to run nearly along the component, and lengthen a distance by the factor f with a chance of
    /// about 1 / f^2. So a box that is missed by less than this many radii gets up to so many slices.
    static constexpr double kNearMiss = 1e5;
    static constexpr int kSlices = 4;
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

/// Gives the largest distance of a coordinate from the centre, in units of its radius.
double distance_from(const Endpoint& end, const Box& box) {
    double largest = 0;
    for (std::size_t i = 0; i < box.radii.size(); ++i)
        largest = std::max(largest, std::abs(end.point[i] - box.centre[i]) / box.radii[i]);
    return largest;
}

struct Nearest {
    double distance = HUGE_VAL;
    std::size_t settled_paths = 0;
};

/// Gives each chosen box a slice of its own.
Outcome<std::vector<Nearest>> find_nearest(const WitnessSet& set, const std::vector<Box>& boxes,
                                           std::span<const std::size_t> chosen, SliceMoves moves, SliceMover& mover,
                                           const JobContext& context) {
    Random random = context.random();
    PathOptions options = set.path_options(Effort::full);
    for (const std::size_t k : chosen) {
        moves.add_move(parameters_through(boxes[k], set.slice.dimension(), random));
        for (const Endpoint& start : set.points) moves.add_path(start);
        if (const double radius = least_relative_radius(boxes[k]); radius < MembershipTuning::kLeastRadius)
            options.caution.height = std::max(options.caution.height, -std::ilogb(radius));
    }
    options.needs_exact = [&](const Endpoint& end) {
        return least_relative_radius(boxes[chosen[end.target]]) < MembershipTuning::kLeastRadius;
    };
    auto [ends, summary] = mover.track(moves, options, context);
    summary.doubts.clear();
    std::vector<Nearest> nearest(chosen.size());
    for (const Endpoint& end : ends) {
        if (end.kind != EndKind::regular && end.kind != EndKind::singular) continue;
        auto& [distance, settled_paths] = nearest[end.target];
        distance = std::min(distance, distance_from(end, boxes[chosen[end.target]]));
        ++settled_paths;
    }
    return {std::move(nearest), std::move(summary)};
}

}  // namespace

Outcome<std::vector<bool>> meets_boxes(const WitnessSet& set, const std::vector<Box>& boxes,
                                       const JobContext& context) {
    Outcome<std::vector<bool>> found{std::vector<bool>(boxes.size())};
    if (boxes.empty()) return found;
    const Homotopy homotopy = homotopy_to_any_slice(set, static_cast<int>(boxes.front().centre.size()));
    SliceMover mover;
    const std::size_t block = MembershipTuning::kPaths / set.points.size() + 1;
    std::vector<bool> is_ruled_out(boxes.size());
    std::vector<std::size_t> waiting(boxes.size());
    std::iota(waiting.begin(), waiting.end(), 0);
    for (int slice = 1; slice <= MembershipTuning::kSlices; ++slice) {
        const std::vector<std::size_t> all = std::exchange(waiting, {});
        for (std::size_t first = 0; first < all.size() && !context.is_cancelled(); first += block) {
            const auto chosen = std::span(all).subspan(first, std::min(block, all.size() - first));
            const JobContext stage = context.stage(fmt::format("slice {} from {}", slice, first));
            const std::vector<Nearest> nearest =
                found.summary.merge(find_nearest(set, boxes, chosen, SliceMoves(homotopy), mover, stage));
            for (std::size_t k = 0; k < chosen.size(); ++k) {
                found.value[chosen[k]] = nearest[k].distance <= 1;
                if (nearest[k].settled_paths == set.points.size()) is_ruled_out[chosen[k]] = true;
                if (nearest[k].distance > 1 && nearest[k].distance < MembershipTuning::kNearMiss)
                    waiting.push_back(chosen[k]);
            }
        }
    }
    for (std::size_t k = 0; k < boxes.size() && !context.is_cancelled(); ++k) {
        if (!found.value[k] && !(is_ruled_out[k] && set.is_confirmed))
            found.summary.doubts.push_back({Doubt::UnknownMembership{}, Doubt::Scope::point, k});
    }
    return found;
}

}  // namespace pathwarp
