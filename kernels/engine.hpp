// A back end, as the pipeline sees it: it tracks chunks of paths of one program.
#pragma once

#include <atomic>
#include <complex>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "algebra/rational.hpp"
#include "kernels/path_state.hpp"
#include "runtime/cancellation.hpp"

namespace pathwarp {

inline Complex<double>* cells_of(Point& numbers) { return reinterpret_cast<Complex<double>*>(numbers.data()); }
inline const Complex<double>* cells_of(const Point& numbers) {
    return reinterpret_cast<const Complex<double>*>(numbers.data());
}

/// A chunk owns the arrays of its paths on the host, laid out as PathQueue describes.
struct PathChunk {
    unsigned count() const { return static_cast<unsigned>(targets.size()); }
    bool is_chosen(unsigned path) const { return chosen.empty() || chosen[path] != 0; }
    bool has_arrived(unsigned path) const { return reports[path].end == PathEnd::arrived; }

    Point points;
    std::vector<unsigned> instances;
    Point parameters;
    /// Only paths of one target are expected to end apart.
    std::vector<std::uint64_t> targets;

    std::vector<PathReport> reports;
    /// Unless this is empty, an engine leaves alone the paths for which it is 0.
    std::vector<unsigned char> chosen;
};

class Engine {
public:
    virtual ~Engine() = default;

    /// Moves the chunk's points, and fills its reports. Returns the seconds spent in the tracking loop.
    virtual double track(PathChunk& chunk, const TrackSettings& settings) = 0;

    /// How many paths it takes to keep every lane busy for long.
    virtual unsigned preferred_chunk_size() const = 0;

    /// Says why slower code runs than was meant to, if it does.
    virtual std::string fallback() const { return {}; }
};

}  // namespace pathwarp
