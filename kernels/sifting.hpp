// Sifting takes a chunk of paths from their starts to proved roots, and hands back only those that need a closer look.
#pragma once

#include <cstdint>
#include <vector>

#include "algebra/rational.hpp"
#include "kernels/path_state.hpp"
#include "kernels/sifting_steps.hpp"

namespace pathwarp {

inline Complex<double>* cells_of(Point& numbers) { return reinterpret_cast<Complex<double>*>(numbers.data()); }
inline const Complex<double>* cells_of(const Point& numbers) {
    return reinterpret_cast<const Complex<double>*>(numbers.data());
}

/// Gives the address of a vector's content, or null for an empty one.
constexpr auto kHostAddress = [](const auto& values) { return values.empty() ? nullptr : values.data(); };

/// The starts and the instances of a chunk's paths.
struct PathStarts {
    /// `place` does for the back end what kHostAddress does.
    template <class Place>
    StartRule rule(std::uint64_t first_path, Place place) const {
        return {static_cast<unsigned>(first_path),
                reinterpret_cast<const Complex<double>*>(place(table)),
                place(digits),
                place(factors),
                roots,
                place(instances),
                place(targets)};
    }

    Point table = {};
    /// If these are set, a path's digits pick its coordinates from the table. Its instance and target are the number
    /// whose digits are the factors to which those belong.
    std::vector<StartDigit> digits = {};
    std::vector<int> factors = {};
    /// If this is set, the table has so many points, and each instance in turn has a path from every one.
    unsigned roots = 0;
    /// Otherwise the table has each path's start, and these have its instance and its target.
    std::vector<unsigned> instances = {};
    std::vector<std::uint64_t> targets = {};

    /// These have a row for each instance. The tails are the exact parameters less the rounded ones.
    Point parameters = {};
    Point parameter_tails = {};
    std::vector<unsigned char> is_real = {};
};

struct SiftingTask {
    /// Arrivals in floats can be screened as they are, if their fingerprints need not be compared with other chunks.
    bool screens_floats() const { return !ascending_units.empty() && has_whole_targets; }
    /// Whether the arrivals in doubles are screened, which would be of no use after that.
    bool screens_doubles() const { return !ascending_units.empty() && !(in_floats_first && has_whole_targets); }

    std::uint64_t first_path = 0;
    unsigned count = 0;
    const PathStarts& starts;
    TrackSettings settings;
    /// Whether to track in floats first. The paths that this does not bring to a proved root are tracked again.
    bool in_floats_first = false;
    /// Unless this is empty, the proved roots that are not ascending in these units are dropped.
    std::vector<double> ascending_units = {};
    /// Whether the chunk has all `starts.roots` paths of each of its instances. Roots that may be one are then not
    /// dropped, and nothing is told of those that are.
    bool has_whole_targets = false;
};

struct SiftingCounts {
    /// The first number includes the second.
    std::uint64_t cycles = 0;
    std::uint64_t float_cycles = 0;
    /// Floats have brought this many paths to a proved root.
    std::uint64_t float_ends = 0;
};

struct SiftedPaths {
    /// The paths that were not dropped have these places in the chunk, which ascend. The next three follow them.
    std::vector<unsigned> places;
    Point points;
    std::vector<PathReport> reports;
    std::vector<Proof> proofs;
    /// These are in the order of low(), and then of their paths.
    std::vector<PointPrint> dropped;
    SiftingCounts counts;
    double tracking_seconds = 0;
    double proving_seconds = 0;
};

}  // namespace pathwarp
