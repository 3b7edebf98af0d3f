// The fixed choices of the start systems. Most of them change which path has which number, or where it leads, so
// changing one makes stored checkpoints useless.
#pragma once

#include <cstddef>

namespace pathwarp {

struct CellSearchTuning {
    /// A round follows this many cells at once. It is fixed, so that the cells come in one order for any number of
    /// threads. More keep more threads busy, and hold more open cells in memory.
    static constexpr std::size_t kCellsPerRound = 128;
    /// A round follows each cell for about this many operations. More make fewer rounds, but share the work less
    /// evenly and notice the end of the budget later.
    static constexpr double kOperationsPerCell = 5e4;
};

struct GroupSearchTuning {
    /// The search for variable groups stops after about this many operations. More may find a partition with fewer
    /// paths, and delay every job that looks for one.
    static constexpr double kMostWork = 2e6;
    /// A state of the count is charged this many operations for each group. More make the search try fewer
    /// partitions into many groups.
    static constexpr double kWorkPerState = 8;
    /// A partition is out of reach if its count has more states than this. Each state holds one big integer, so more
    /// allow more groups and take more memory.
    static constexpr double kMostStates = 0x1p22;
};

struct StartPointTuning {
    /// At s = 1 every term outside a mixed cell is below exp(-kSlowestRate). A higher rate makes the binomials' roots
    /// better starts, and squeezes the path's movement into a shorter stretch of s.
    static constexpr double kSlowestRate = 12;
    /// A term's height above its cell is taken as at least this, since rounding could make it zero or negative.
    /// A smaller value allows a wider spread of rates.
    static constexpr double kLeastHeight = 1e-12;
    /// The quick solution of a cell's binomials is kept if it misses them by less than this many turns. A smaller
    /// value gives better starts, and sends more cells to exact arithmetic.
    static constexpr double kMostMissedTurns = 1e-4;
    /// Linear forms are dependent if a pivot is below this share of the largest. A smaller share accepts start points
    /// that rounding has spoiled more.
    static constexpr double kDependentPivot = 1e-11;
};

}  // namespace pathwarp
