// Finds the witness points of every dimension, and checks each dimension against an exact count where it can.
#pragma once

#include "witness/sliced_system.hpp"

namespace pathwarp {

/// All components of one dimension.
struct WitnessPoints {
    int dimension;
    /// With the slice they make a square system, of which the points of multiplicity 1 are regular roots.
    std::vector<Formula> rows;
    std::vector<Root> points;
};

/// Gives the witness points of the least dimension, which must be positive. The summary has the dimension of the whole
/// solution set, where that is known.
Outcome<WitnessPoints> find_lowest_witness_points(SlicedSystem& system, const JobContext& context);

/// Gives those of each dimension above `lowest`, the highest first. `top` is the dimension of the whole solution set,
/// if it is known, and the summary has it if it is known afterwards.
Outcome<std::vector<WitnessPoints>> find_higher_witness_points(SlicedSystem& system, int lowest, std::optional<int> top,
                                                               const JobContext& context);

}  // namespace pathwarp
