// A back end, as the pipeline sees it: it tracks chunks of paths of one program.
#pragma once

#include <atomic>
#include <complex>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "kernels/sifting.hpp"
#include "runtime/cancellation.hpp"

namespace pathwarp {

/// A chunk owns the arrays of its paths on the host, laid out as PathQueue describes.
struct PathChunk {
    unsigned count() const { return static_cast<unsigned>(instances.size()); }
    bool has_arrived(unsigned path) const { return reports[path].end == PathEnd::arrived; }

    Point points;
    std::vector<unsigned> instances;
    Point parameters;

    std::vector<PathReport> reports;
    /// Unless this is empty, an engine leaves alone the paths for which it is 0.
    std::vector<unsigned char> chosen;
};

class Engine {
public:
    virtual ~Engine() = default;

    /// Moves the chunk's points, and fills its reports. Returns the seconds spent in the tracking loop.
    virtual double track(PathChunk& chunk, const TrackSettings& settings) = 0;

    /// Gives nothing if the engine can only track. Two threads may call this at once.
    virtual std::optional<SiftedPaths> sift(const SiftingTask& /*task*/) { return std::nullopt; }

    /// It does this many operations in floats in the time of one in doubles.
    virtual int floats_per_double() const { return 2; }

    /// How many paths it takes to keep every lane busy for long.
    virtual unsigned preferred_chunk_size() const = 0;

    /// Says why slower code runs than was meant to, if it does.
    virtual std::string fallback() const { return {}; }
};

}  // namespace pathwarp
