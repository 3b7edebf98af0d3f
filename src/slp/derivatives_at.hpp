// Evaluates a graph in doubles, with its derivatives in some directions and the scale of their rounding errors.
#pragma once

#include <Eigen/Core>

#include "slp/graph.hpp"

namespace pathwarp {

/// There is a row for each node that was asked for, and a column for each direction.
struct Linearization {
    Eigen::VectorXcd values;
    Eigen::MatrixXcd slopes;
    /// A row's slopes are off by about this times the precision of doubles, if the inputs are right to that precision
    /// of 1 + |x_i|.
    Eigen::VectorXd term_sizes;
};

/// Row i of `directions` has the derivatives of input i.
Linearization derivatives_at(const Graph& graph, const std::vector<Ref>& nodes, const Point& point,
                             const Eigen::MatrixXcd& directions);

}  // namespace pathwarp
