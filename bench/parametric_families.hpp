// Systems with parameters that people solve many times, with their known numbers of regular roots.
#pragma once

#include <functional>

#include "pathwarp/batch.hpp"
#include "runtime/random.hpp"

namespace pathwarp::bench {

struct PlantedInstance {
    /// Whether a certified real root begins with the planted coordinates.
    bool is_found_in(const Instance& solved) const;

    std::vector<double> parameters;
    /// The first coordinates of one root.
    std::vector<double> planted;
};

struct ParametricFamily {
    std::string name;
    System system;
    std::size_t roots;
    /// The usual magnitude of each parameter.
    std::vector<double> typical;
    std::function<PlantedInstance(Random&)> draw;
};

/// The equations of examples/chicago: 312 poses, and 16 roots that are no rotations.
ParametricFamily chicago14();
/// The same poses with translations and the lines' directions as unknowns, and 64 roots that are no rotations.
ParametricFamily chicago30();
/// The 3264 conics that touch five conics, with the points of contact. The double lines form a curve of solutions.
ParametricFamily steiner();

}  // namespace pathwarp::bench
