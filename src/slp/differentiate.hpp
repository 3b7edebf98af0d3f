// Automatic differentiation of a graph.
#pragma once

#include <functional>
#include <map>

#include "slp/graph.hpp"

namespace pathwarp {

/// The derivatives that are not identically zero, by direction.
using Gradient = std::map<int, Ref>;

/// The gradient of an input.
using Seeds = std::function<Gradient(int input)>;

/// Cheapest for sums of short products.
Gradient differentiate_forward(Graph& graph, Ref output, const Seeds& seeds);

/// Cheapest for long products.
Gradient differentiate_backward(Graph& graph, Ref output, const Seeds& seeds);

}  // namespace pathwarp
