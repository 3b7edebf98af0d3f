#include "witness/membership.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "certify/chord_refiner.hpp"
#include "witness/moving_slice.hpp"

namespace pathwarp {
namespace {

struct MembershipTuning {
    /// A stage has about this many paths. More keep a device busy for longer, and take more memory.
    static constexpr std::size_t kPaths = 1U << 16U;
    /// A random slice lengthens a distance, the more so in many dimensions or where it happens to run nearly along the
    /// component. So a box that is missed by less than this many radii gets up to so many slices.
    static constexpr double kNearMiss = 1e5;
    static constexpr int kSlices = 6;
    /// An answer needs this many slices that agree, since a path may jump to another component.
    static constexpr int kAgreeingSlices = 2;
    /// A box stays in doubt after this many slices that have shown nothing. The last two have the full effort.
    static constexpr int kMostSetbacks = 7;
    /// Ends in doubles can be compared with a box whose relative radii are at least this.
    static constexpr double kLeastRadius = 0x1p-44;
};

double least_relative_radius(const Box& box) {
    double least = 1;
    for (std::size_t i = 0; i < box.radii.size(); ++i)
        least = std::min(least, box.radii[i] / (1 + std::abs(box.centre[i])));
    return least;
}

enum class Finding { hit, near_miss, far_miss, setback };

/// Gives the largest distance of a coordinate from the centre, in units of its radius or else of `least_radius`.
double distance_from(const Endpoint& end, const Box& box, double least_radius = 0) {
    double largest = 0;
    for (std::size_t i = 0; i < box.radii.size(); ++i)
        largest = std::max(largest, std::abs(end.point[i] - box.centre[i]) / std::max(box.radii[i], least_radius));
    return largest;
}

/// The nearest end comes first.
Finding judge_slice(std::span<const Endpoint> ends, std::size_t degree, const Box& box, bool is_parallel) {
    const double distance = ends.empty() ? HUGE_VAL : distance_from(ends.front(), box);
    if (distance <= 1) return Finding::hit;
    if (ends.size() < degree) return Finding::setback;
    if (!is_parallel) return distance < MembershipTuning::kNearMiss ? Finding::near_miss : Finding::far_miss;
    // This slice does not suit the box. It may also touch the component, which lengthens a distance to its square root.
    const double reach = MembershipTuning::kNearMiss * std::ranges::max(box.radii);
    const auto is_near = [&](const Endpoint& end) { return distance_from(end, box, reach + std::sqrt(reach)) <= 1; };
    return std::ranges::any_of(ends, is_near) ? Finding::setback : Finding::far_miss;
}

/// What the slices through one box have shown.
class Evidence {
public:
    void add(Finding finding) { ++counts_.at(static_cast<std::size_t>(finding)); }

    bool is_met() const { return count(Finding::hit) >= MembershipTuning::kAgreeingSlices; }
    bool is_missed() const {
        const int slices = count(Finding::hit) + count(Finding::near_miss) + count(Finding::far_miss);
        return !is_met() &&
               (count(Finding::far_miss) >= MembershipTuning::kAgreeingSlices || slices >= MembershipTuning::kSlices);
    }
    bool needs_slice() const {
        return !is_met() && !is_missed() && count(Finding::setback) < MembershipTuning::kMostSetbacks;
    }
    /// Turning the slice can send a point far out, where branches run close together. So more effort is first tried on
    /// the slice that is parallel to the witnesses' own.
    bool needs_parallel_slice() const { return count(Finding::setback) % 2 == 1; }
    /// A slice that suits one sheet may run along another, so those take turns with random ones.
    bool needs_orthogonal_slice() const { return count(Finding::near_miss) % 2 == 1; }
    Effort effort() const { return effort_after((count(Finding::setback) + 1) / 2); }

private:
    int count(Finding finding) const { return counts_.at(static_cast<std::size_t>(finding)); }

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
          evidence_(boxes.size()),
          nearest_ends_(boxes.size()) {}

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
    std::vector<Point> next_rows(std::size_t k, Random& random) {
        if (evidence_[k].needs_parallel_slice()) return parallel_rows_;
        const int dimension = set_.slice.dimension();
        std::vector<Point> rows = random_rows(boxes_[k], dimension, random);
        if (!evidence_[k].needs_orthogonal_slice()) return rows;
        if (!target_) target_ = compile_target(homotopy_);
        const Eigen::MatrixXcd jacobian =
            jacobian_in_doubles(*target_, parameters_through(boxes_[k], rows, random), exact_point(nearest_ends_[k]));
        std::vector<Point> orthogonal = orthogonal_rows(boxes_[k], dimension, jacobian, random);
        return orthogonal.empty() ? rows : orthogonal;
    }

    void take_ends(std::size_t k, std::vector<Endpoint> ends) {
        std::ranges::sort(ends, {}, [&](const Endpoint& end) { return distance_from(end, boxes_[k]); });
        const Finding finding = judge_slice(ends, set_.points.size(), boxes_[k], evidence_[k].needs_parallel_slice());
        evidence_[k].add(finding);
        if (finding == Finding::near_miss) nearest_ends_[k] = std::move(ends.front().point);
    }

    /// Gives each chosen box a slice of its own.
    Summary try_slices(std::span<const std::size_t> chosen, const JobContext& context) {
        Random random = context.random();
        SliceMoves moves(homotopy_);
        Effort effort = Effort::doubles;
        double least_radius = 1;
        for (const std::size_t k : chosen) {
            const Box& box = boxes_[k];
            moves.add_move(parameters_through(box, next_rows(k, random), random));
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
        for (std::size_t k = 0; k < chosen.size(); ++k) take_ends(chosen[k], std::move(ends[k]));
        return summary;
    }

    const WitnessSet& set_;
    const std::vector<Box>& boxes_;
    std::vector<Point> parallel_rows_;
    Homotopy homotopy_;
    SliceMover mover_;
    std::optional<Program> target_;
    std::vector<Evidence> evidence_;
    /// Each is from the box's last near miss.
    std::vector<Point> nearest_ends_;
};

}  // namespace

Outcome<std::vector<bool>> meets_boxes(const WitnessSet& set, const std::vector<Box>& boxes,
                                       const JobContext& context) {
    if (boxes.empty()) return {};
    return MembershipTest(set, boxes).run(context);
}

}  // namespace pathwarp
