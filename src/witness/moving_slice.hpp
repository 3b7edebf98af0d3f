// Moves a slice, and follows the points in which it meets a component. The component is a finite cover of the space of
// offsets, so no path to a parallel slice diverges, wherever that lies.
#pragma once

#include "jobs/track_paths.hpp"
#include "witness/slices.hpp"

namespace pathwarp {

/// Hyperplane j is at the offset j. The last also has this multiple of the slice's tilt.
struct SlicePosition {
    ExactPoint offsets;
    Gaussian tilt = 0;
};

/// Gives the rows, and each hyperplane as s gamma from + (1 - s) to. The position goes along a circular arc, which is
/// straight for a positive gamma.
Homotopy moving_slice_homotopy(const std::vector<Expression>& rows, const Slice& slice);

/// Gives that homotopy's parameters.
ExactPoint slice_parameters(const SlicePosition& from, const SlicePosition& to, const Gaussian& gamma = 1);

/// The paths of one stage.
class SliceMoves : public Continuation {
public:
    explicit SliceMoves(const Homotopy& moving_slice);

    /// Begins a move, whose number is the target of the paths that are added next.
    void add_move(ExactPoint parameters) { moves_.push_back(std::move(parameters)); }
    std::size_t move_count() const { return moves_.size(); }
    /// The start must outlive the moves.
    void add_path(const Endpoint& start);

    PathLabel start(std::uint64_t path, Numbers point) const override;
    ExactPoint exact_start(std::uint64_t path) const override { return paths_[path].second->exact; }
    void parameters(std::uint64_t move, Numbers values) const override;
    ExactPoint exact_parameters(std::uint64_t move) const override { return moves_[move]; }

private:
    std::vector<ExactPoint> moves_;
    std::vector<std::pair<std::uint64_t, const Endpoint*>> paths_;
};

/// Names a stage by its starts, so that a checkpoint has no records for it from a run that found other points.
JobContext stage_for_starts(const Continuation& paths, std::string_view kind, const JobContext& context);

/// Tracks the stages of one homotopy with one program and one set of engines, which it makes on first use.
class SliceMover {
public:
    /// Does what track_paths does, but with the full effort only within an allowance. A lost path leaves no doubt,
    /// since the caller can draw another slice.
    Outcome<std::vector<Endpoint>> track(const SliceMoves& moves, PathOptions options, const JobContext& context);

private:
    std::shared_ptr<const CompiledHomotopy> compiled_;
    std::optional<EnginePool> engines_;
};

}  // namespace pathwarp
