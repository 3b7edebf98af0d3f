// How the back ends size their work and shape their code. These affect speed and memory.
#pragma once

#include <cstddef>

namespace pathwarp {

struct CpuTuning {
    /// A chunk has this many paths for each thread. Lanes idle while the last paths of a chunk finish, so a larger
    /// chunk keeps them busier, but takes more memory and makes checkpoints rarer.
    static constexpr unsigned kPathsPerThread = 4096;
    /// Machine code loads an operand into a register only if it is read again within this many instructions.
    /// A longer distance saves loads, but evicts other values.
    static constexpr int kReuseDistance = 8;
};

struct CudaTuning {
    /// A chunk has this many paths for each lane that is resident. Lanes idle only while the last paths of a chunk
    /// finish, so more keep them busier, but take more memory and make checkpoints rarer.
    static constexpr std::size_t kPathsPerLane = 16;
    /// A chunk has at least this many paths if memory allows. Fewer would spread the cost of a launch less widely.
    static constexpr std::size_t kSmallestChunk = std::size_t{1} << 13U;
    /// A chunk has at most this many paths, which bounds the host's memory and the time between checkpoints.
    static constexpr std::size_t kLargestChunk = std::size_t{1} << 19U;
    /// A chunk takes at most the free device memory divided by this. The rest is left for sorting and for other users.
    static constexpr std::size_t kChunkMemoryDivisor = 2;
    /// A kernel's own numbers take at most the free device memory divided by this. A smaller divisor keeps
    /// more threads resident on a large system, and leaves less for the chunk.
    static constexpr std::size_t kCellMemoryDivisor = 4;
    /// A block of the interpreting kernel has this many threads, which must be whole warps. Its cells are allocated
    /// by the block, so smaller blocks fit a large system into less memory.
    static constexpr int kInterpretingThreads = 128;
    /// A job compiles its own kernel if it has this many flops for each multiprocessor. The interpreting kernel moves
    /// over 20 bytes for a flop, so this much takes it an estimated third of a second. Compiling takes longer than
    /// that, but only once.
    static constexpr double kFlopsThatRepayCompiling = 3e8;
    /// One thread tracks a whole path if the Jacobian has at most this many entries, which fit its registers: 5 dense
    /// unknowns, or 10 in a chain. More would avoid a team's barriers, but spill.
    static constexpr int kMostSoloEntries = 31;
    /// One thread's loops are unrolled for up to this many entries. Past that, they take long to compile and spill
    /// anyway.
    static constexpr int kMostUnrolledEntries = 160;
    /// The same goes for all its cells, with the parameters. The driver reserves room for their spills for every
    /// thread that the device can hold.
    static constexpr int kMostUnrolledCells = 256;
    /// A kernel in floats is laid out so that this many warps fit a multiprocessor. More hide more latency, and spill
    /// more.
    static constexpr int kFewestWarps = 8;
    /// A launch runs for this long. A display's watchdog allows a few seconds, and a cancelled job waits this long.
    static constexpr double kSliceSeconds = 0.2;
    /// Work that is only enqueued gets launches for this many cycles of each path, up to the second number of them.
    /// One that finds nothing left to do takes some microseconds.
    static constexpr double kLongPathCycles = 300;
    static constexpr double kMostEnqueuedSlices = 64;
    /// A team has at most this many threads, one for each row. Larger systems take one thread and global memory, since
    /// a longer row would need more registers than a thread has.
    static constexpr int kLargestTeam = 32;
};

}  // namespace pathwarp
