// Finds a root of some instance of a family, without a start system, for monodromy to begin with.
#pragma once

#include <optional>

#include "family/scaled_family.hpp"
#include "slp/graph.hpp"

namespace pathwarp {

struct RootOfInstance {
    Point root;
    Point values;
};

/// Runs Newton's method from a random point, on the unknowns and the parameters together. Each step is the shortest
/// that solves the linearised equations, in a random metric. At one extreme that solves for the parameters, and at the
/// other for the unknowns, so that different starts land in different orbits.
class FirstRootFinder {
public:
    explicit FirstRootFinder(const ScaledFamily& family);

    /// Gives nothing unless it converges to a root that seems regular. Threads may call it at once.
    std::optional<RootOfInstance> find(Random random) const;

private:
    struct Linearisation;
    Linearisation linearise(const Point& point) const;

    int unknowns_;
    /// The usual size of each unknown and then of each parameter.
    std::vector<double> units_;
    Graph graph_;
    std::vector<int> needed_nodes_;
    Point numbers_;
    std::vector<Ref> values_;
    std::vector<std::vector<std::pair<int, Ref>>> slopes_;
};

}  // namespace pathwarp
