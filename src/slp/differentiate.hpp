// Automatic differentiation of a graph.
#pragma once

#include <functional>
#include <map>

#include "slp/graph.hpp"

namespace pathwarp {

/// The derivatives that are not identically zero, by direction.
using Gradient = std::pmr::map<int, Ref>;

/// Gives the gradient of an input, from which differentiation starts.
using Seeds = std::function<Gradient(int input)>;

/// Carries gradients forward from the inputs, which is cheapest for sums of short products.
Gradient differentiate_forward(Graph& graph, Ref output, const Seeds& seeds);

/// Carries adjoints back from the output. The gradient then costs a constant multiple of the value, which is
/// cheapest for long products. See Baur and Strassen, "The complexity of partial derivatives", 1983.
Gradient differentiate_backward(Graph& graph, Ref output, const Seeds& seeds);

}  // namespace pathwarp
