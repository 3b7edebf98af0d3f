#include "witness/slice_loops.hpp"

#include <algorithm>
#include <array>

namespace pathwarp {
namespace {

/// The arcs' gammas have about these angles, and divide the pencil of slices into five lunes. More close more loops for
/// each way out, and each brings less that is new.
constexpr std::array kArcAngles{-2.5, -1.25, 1.25, 2.5};

}  // namespace

SliceLoops::SliceLoops(const WitnessSet& set, SliceMover& mover, double distance, Effort effort,
                       const JobContext& context)
    : set_(set), mover_(mover), effort_(effort), context_(context), home_{set.slice.offsets}, away_(home_) {
    Random random = context.random();
    // A point far out on an asymptote would stay there on every parallel slice, and meet no other.
    away_.tilt = random_number(random);
    for (Gaussian& offset : away_.offsets) offset += random_number(random, distance);
    for (const double angle : kArcAngles)
        gammas_.push_back(short_number(std::polar(1.0, angle + (random.uniform() - 0.5) / 2)));
}

std::vector<Endpoint> SliceLoops::track(const SliceMoves& moves, int tightenings, std::string_view leg) {
    PathOptions options = set_.path_options(effort_);
    options.caution.tightenings = tightenings;
    std::vector<Endpoint> ends = summary_.merge(mover_.track(moves, options, stage_for_starts(moves, leg, context_)));
    std::erase_if(ends, [](const Endpoint& end) { return end.kind != EndKind::regular; });
    return ends;
}

std::vector<SliceLoops::Link> SliceLoops::follow(const Places& points) {
    SliceMoves outward(*set_.homotopy);
    outward.add_move(slice_parameters(home_, away_));
    for (const std::size_t point : points) outward.add_path(set_.points[point]);
    const std::vector<Endpoint> turns = track(outward, 0, "out");

    SliceMoves back(*set_.homotopy);
    for (const Gaussian& gamma : gammas_) {
        back.add_move(slice_parameters(away_, home_, gamma));
        for (const Endpoint& turn : turns) back.add_path(turn);
    }
    std::vector<Link> links;
    for (Endpoint& end : track(back, 0, "back")) {
        const std::size_t arc = end.target;
        const std::size_t origin = points[turns[end.path % turns.size()].path];
        links.push_back({origin, arc, std::move(end)});
    }
    return links;
}

/// Each link has a move of its own, since two of them may share a turn.
Places SliceLoops::retrace(const std::vector<Link>& links) {
    SliceMoves outward(*set_.homotopy);
    for (const Link& link : links) {
        outward.add_move(slice_parameters(home_, away_, reciprocal(gammas_[link.arc])));
        outward.add_path(link.end);
    }
    const std::vector<Endpoint> turns = track(outward, 1, "out again");

    SliceMoves back(*set_.homotopy);
    for (const Endpoint& turn : turns) {
        back.add_move(slice_parameters(away_, home_));
        back.add_path(turn);
    }
    Places confirmed;
    for (const Endpoint& end : track(back, 1, "back again")) {
        const std::size_t link = turns[end.path].path;
        const bool is_home = may_coincide(end, set_.points[links[link].origin]);
        if (is_home) confirmed.push_back(link);
        has_jumped_ = has_jumped_ || !is_home;
    }
    return confirmed;
}

}  // namespace pathwarp
