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

/// Carries adjoints back from the output. The gradient then costs a constant multiple of the value, which is
/// cheapest for long products. See Baur and Strassen, "The complexity of partial derivatives", 1983.
Gradient differentiate_backward(Graph& graph, Ref output, const Seeds& seeds);

}  // namespace pathwarp
