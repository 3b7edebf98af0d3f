// Slices through a box, which are to meet a component within it if the component meets the box at all.
#pragma once

#include <Eigen/Core>

#include "witness/witness_set.hpp"

namespace pathwarp {

/// A point in the author's unknowns, scaled, and how far each of its coordinates may be off.
struct Box {
    Point centre;
    std::vector<double> radii;
};

/// Its parameters are gamma, and then each new hyperplane's coefficients of the first unknowns and its offset. The
/// hyperplanes are its last equations.
Homotopy homotopy_to_any_slice(const WitnessSet& set, int unknowns);

/// Gives that homotopy's parameters for the hyperplanes with these coefficients, along a random way.
ExactPoint parameters_through(const Box& box, const std::vector<Point>& rows, Random& random);

/// Gives the coefficients of a slice that is random in units of the radii.
std::vector<Point> random_rows(const Box& box, int dimension, Random& random);

/// Gives those of one that is nearly orthogonal to the component in such units, so that it lengthens no distance much.
/// The Jacobian is that of the homotopy's target at a point near the box. Gives nothing if it is singular in doubles.
std::vector<Point> orthogonal_rows(const Box& box, int dimension, const Eigen::MatrixXcd& jacobian, Random& random);

}  // namespace pathwarp
