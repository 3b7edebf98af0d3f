#include "witness/membership.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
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
    static constexpr int kSlices = 6;
    /// An answer needs this many slices that agree, since a path may jump to another component.
    static constexpr int kAgreeingSlices = 2;
    /// A box stays in doubt after this many slices that have shown nothing. The last three have the full effort.
    static constexpr int kMostSetbacks = 9;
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
std::vector<Point> rows_to_suit(const Box& box, int dimension, Random& random) {
    std::vector<std::size_t> order(box.centre.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return box.radii[i]; });
    std::vector<Point> rows;
    for (const std::size_t lead : std::span(order).first(dimension)) {
        Point& row = rows.emplace_back(order.size());
        row[lead] = random.unit();
        for (const std::size_t i : std::span(order).subspan(dimension))
            row[i] = box.radii[lead] / box.radii[i] * nearest_complex(random_number(random));
    }
    return rows;
}

ExactPoint parameters_through(const Box& box, const std::vector<Point>& rows, Random& random) {
    ExactPoint values{0};
    double distance = 1;
    for (const Point& row : rows) {
        double reach = 0;
        for (std::size_t i = 0; i < row.size(); ++i) reach = std::max(reach, std::abs(row[i]) * box.radii[i]);
        Gaussian offset(MembershipTuning::kMiss * reach * random.unit());
        for (std::size_t i = 0; i < row.size(); ++i) offset += values.emplace_back(row[i]) * Gaussian(box.centre[i]);
        distance = std::max(distance, std::abs(nearest_complex(values.emplace_back(offset))));
    }
    // With this modulus of gamma, the offsets of a far slice grow evenly in the depth. Its angle chooses the way.
    values.front() = Gaussian(std::polar(distance, 2 * random.uniform() - 1));
    return values;
}

double least_relative_radius(const Box& box) {
    double least = 1;
    for (std::size_t i = 0; i < box.radii.size(); ++i)
        least = std::min(least, box.radii[i] / (1 + std::abs(box.centre[i])));
    return least;
}

enum class Finding { hit, near_miss, far_miss, setback };

bool is_within(const Endpoint& end, const Box& box, double factor, double margin) {
    for (std::size_t i = 0; i < box.radii.size(); ++i) {
        if (std::abs(end.point[i] - box.centre[i]) > factor * box.radii[i] + margin) return false;
    }
    return true;
}

Finding judge_slice(std::span<const Endpoint> ends, std::size_t degree, const Box& box, bool is_parallel) {
    const auto has_end_within = [&](double factor, double margin) {
        return std::ranges::any_of(ends, [&](const Endpoint& end) { return is_within(end, box, factor, margin); });
    };
    if (has_end_within(1, 0)) return Finding::hit;
    if (ends.size() < degree) return Finding::setback;
    if (!is_parallel) return has_end_within(MembershipTuning::kNearMiss, 0) ? Finding::near_miss : Finding::far_miss;
    // This slice does not suit the box. It may also touch the component, which lengthens a distance to its root.
    const double widest = std::ranges::max(box.radii);
    const double margin = MembershipTuning::kNearMiss * widest + std::sqrt(MembershipTuning::kNearMiss * widest);
    return has_end_within(0, margin) ? Finding::setback : Finding::far_miss;
}

/// What the slices through one box have shown.
class Evidence {
public:
    void add(Finding finding) { ++counts_.at(static_cast<std::size_t>(finding)); }

    bool is_met() const { return count(Finding::hit) >= MembershipTuning::kAgreeingSlices; }
    bool is_missed() const { return !is_met() && misses() >= MembershipTuning::kAgreeingSlices; }
    bool needs_slice() const {
        return !is_met() && count(Finding::far_miss) < MembershipTuning::kAgreeingSlices &&
               count(Finding::hit) + misses() < MembershipTuning::kSlices &&
               count(Finding::setback) < MembershipTuning::kMostSetbacks;
    }
    /// Turning the slice can send a point far out, where branches run close together. So each effort is also tried on
    /// the slice that is parallel to the witnesses' own.
    bool needs_parallel_slice() const { return count(Finding::setback) % 2 == 1; }
    Effort effort() const { return effort_after(count(Finding::setback) / 2); }

private:
    int count(Finding finding) const { return counts_.at(static_cast<std::size_t>(finding)); }
    int misses() const { return count(Finding::near_miss) + count(Finding::far_miss); }

    std::array<int, 4> counts_{};
};

class MembershipTest {
public:
    /// There must be a box. The arguments must outlive the test.
    MembershipTest(const WitnessSet& set, const std::vector<Box>& boxes)
        : set_(set),
          boxes_(boxes),
          parallel_rows_(set.slice.rows(boxes.front().centre.size())),
          homotopy_(homotopy_to_any_slice(set, static_cast<int>(boxes.front().centre.size()))),
          evidence_(boxes.size()) {}

    Outcome<std::vector<bool>> run(const JobContext& context) {
        Outcome<std::vector<bool>> found;
        const std::size_t block = MembershipTuning::kPaths / set_.points.size() + 1;
        std::vector<std::size_t> waiting(boxes_.size());
        std::iota(waiting.begin(), waiting.end(), 0);
        for (int round = 1; !waiting.empty() && !context.is_cancelled(); ++round) {
            for (std::size_t first = 0; first < waiting.size() && !context.is_cancelled(); first += block) {
                found.summary += try_slices(std::span(waiting).subspan(first, std::min(block, waiting.size() - first)),
                                            context.stage(fmt::format("slice {} from {}", round, first)));
            }
            std::erase_if(waiting, [&](std::size_t k) { return !evidence_[k].needs_slice(); });
        }
        for (std::size_t k = 0; k < boxes_.size(); ++k) {
            found.value.push_back(evidence_[k].is_met());
            if (!found.value[k] && !(evidence_[k].is_missed() && set_.is_confirmed) && !context.is_cancelled())
                found.summary.doubts.push_back({Doubt::UnknownMembership{}, Doubt::Scope::point, k});
        }
        return found;
    }

private:
    /// Gives each chosen box a slice of its own.
    Summary try_slices(std::span<const std::size_t> chosen, const JobContext& context) {
        Random random = context.random();
        SliceMoves moves(homotopy_);
        Effort effort = Effort::doubles;
        double least_radius = 1;
        for (const std::size_t k : chosen) {
            const Box& box = boxes_[k];
            const bool is_parallel = evidence_[k].needs_parallel_slice();
            moves.add_move(parameters_through(
                box, is_parallel ? parallel_rows_ : rows_to_suit(box, set_.slice.dimension(), random), random));
            for (const Endpoint& start : set_.points) moves.add_path(start);
            effort = std::max(effort, evidence_[k].effort());
            least_radius = std::min(least_radius, least_relative_radius(box));
        }
        PathOptions options = set_.path_options(effort);
        if (least_radius < MembershipTuning::kLeastRadius) options.caution.height = -std::ilogb(least_radius);
        options.needs_exact = [&](const Endpoint& end) {
            return least_relative_radius(boxes_[chosen[end.target]]) < MembershipTuning::kLeastRadius;
        };
        Summary summary;
        std::vector<std::vector<Endpoint>> ends(chosen.size());
        for (Endpoint& end : summary.merge(mover_.track(moves, options, context))) {
            if (end.kind == EndKind::regular || end.kind == EndKind::singular)
                ends[end.target].push_back(std::move(end));
        }
        for (std::size_t k = 0; k < chosen.size(); ++k) {
            Evidence& evidence = evidence_[chosen[k]];
            evidence.add(judge_slice(ends[k], set_.points.size(), boxes_[chosen[k]], evidence.needs_parallel_slice()));
        }
        return summary;
    }

    const WitnessSet& set_;
    const std::vector<Box>& boxes_;
    std::vector<Point> parallel_rows_;
    Homotopy homotopy_;
    SliceMover mover_;
    std::vector<Evidence> evidence_;
};

}  // namespace

Outcome<std::vector<bool>> meets_boxes(const WitnessSet& set, const std::vector<Box>& boxes,
                                       const JobContext& context) {
    if (boxes.empty()) return {};
    return MembershipTest(set, boxes).run(context);
}

}  // namespace pathwarp
