// Asks the program Singular about solution sets. It is run, and never linked.
#pragma once

#include <vector>

#include "algebra/system.hpp"

namespace pathwarp::testing {

struct SolutionSet {
    int dimension;
    /// The isolated roots, with multiplicity and without.
    int roots;
    int distinct_roots;
};

/// It works modulo a prime that is smaller than any of pathwarp's.
std::vector<SolutionSet> ask_singular(const std::vector<PolynomialSystem>& systems);

}  // namespace pathwarp::testing
