// Gauss-Legendre rules, and moments by them.
#pragma once

#include <span>
#include <vector>

namespace pathwarp {

struct QuadratureNode {
    double place;   ///< in (0, 1)
    double weight;  ///< they sum to 1
};

constexpr int kMostQuadratureNodes = 20;

/// Exact for polynomials of degree below 2 count.
const std::vector<QuadratureNode>& gauss_legendre(int count);

/// Adds the integrals of (offset + y)^k density(y) over y in [0, width] to moments[k].
template <class Function>
void add_moments(int nodes, double offset, double width, const Function& density, std::span<double> moments) {
    for (const auto [place, weight] : gauss_legendre(nodes)) {
        double term = weight * width * density(place * width);
        for (double& moment : moments) {
            moment += term;
            term *= offset + place * width;
        }
    }
}

}  // namespace pathwarp
