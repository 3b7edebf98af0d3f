// Turns results into bytes and back. docs/long-jobs.md describes the layout; a change needs a new checkpoint version.
#pragma once

#include "algebra/system.hpp"
#include "jobs/bytes.hpp"
#include "track/path_solver.hpp"

namespace pathwarp {

struct PathRange {
    std::uint64_t first = 0;
    std::uint64_t count = 0;
};

struct FinishedChunk {
    PathRange range;
    SettledPaths settled;
};

void write(ByteWriter& out, const FinishedChunk& chunk);
void write(ByteWriter& out, const std::vector<Endpoint>& ends);
void write(ByteWriter& out, const PathCounts& counts);
void write(ByteWriter& out, const Gaussian& number);

FinishedChunk read_chunk(ByteReader& in);
std::vector<Endpoint> read_ends(ByteReader& in);
PathCounts read_counts(ByteReader& in);
Gaussian read_gaussian(ByteReader& in);

// These only serve to tell one job from another.
void write(ByteWriter& out, const Polynomial& polynomial);
void write(ByteWriter& out, const PolynomialSystem& system);

}  // namespace pathwarp
