// One round of monodromy: the slice goes straight to another, and comes back along several arcs.
#pragma once

#include "witness/moving_slice.hpp"
#include "witness/witness_set.hpp"
#include "witness/zero_sums.hpp"

namespace pathwarp {

class SliceLoops {
public:
    /// A loop has led from the witness point `origin` to this end.
    struct Link {
        std::size_t origin;
        std::size_t arc;
        Endpoint end;
    };

    /// The other slice is about so far away. All arguments must outlive the loops.
    SliceLoops(const WitnessSet& set, SliceMover& mover, double distance, Effort effort, const JobContext& context);

    /// Takes these witness points around every loop. A path that is lost gives no link.
    std::vector<Link> follow(const Places& points);
    /// Goes backwards with shorter steps, and gives the places of the links that lead back to their origins. A path
    /// that has jumped to another component would have to jump again.
    Places retrace(const std::vector<Link>& links);

    /// Whether a link has led back to another point than its origin.
    bool has_jumped() const { return has_jumped_; }
    const Summary& summary() const { return summary_; }

private:
    std::vector<Endpoint> track(const SliceMoves& moves, int tightenings, std::string_view leg);

    const WitnessSet& set_;
    SliceMover& mover_;
    Effort effort_;
    const JobContext& context_;
    SlicePosition home_;
    SlicePosition away_;
    std::vector<Gaussian> gammas_;
    bool has_jumped_ = false;
    Summary summary_;
};

}  // namespace pathwarp
