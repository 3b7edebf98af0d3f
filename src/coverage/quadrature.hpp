// Moments by Gauss-Legendre rules, from positive terms only, so that their relative errors are small.
#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <vector>

#include "chain/density.hpp"

namespace pathwarp {

static_assert(std::numeric_limits<long double>::digits >= 64, "the nodes and the sums need more than a double's bits");

/// Each number is off by less than 2u.
struct QuadratureNode {
    /// The node lies this share of the way through its stretch, and `rest` is 1 - place.
    double place;
    double rest;
    /// The weights of a rule sum to 1.
    double weight;
};

constexpr int kMostQuadratureNodes = 20;

/// The rule is exact for polynomials of degree below 2 count.
const std::vector<QuadratureNode>& gauss_legendre(int count);

/// Sums the moments of stretches, each of which lies on one side of the centre.
class MomentSum {
public:
    explicit MomentSum(std::size_t count) : count_(count) { std::fill_n(sums_.begin(), count, 0); }

    /// The stretch starts `near` from the centre and leads away from it, to the right for `side` 1 and to the left
    /// for -1. `density` takes a node.
    template <class Function>
    void add(int nodes, double side, double near, double width, const Function& density) {
        Moments stretch;
        std::fill_n(stretch.begin(), count_, 0);
        for (const QuadratureNode& node : gauss_legendre(nodes)) {
            const double offset = side * (near + node.place * width);
            double term = node.weight * width * density(node);
            for (std::size_t k = 0; k < count_; ++k, term *= offset) stretch[k] += term;
        }
        for (std::size_t k = 0; k < count_; ++k) sums_[k] += stretch[k];
    }

    void store(std::span<double> moments) const {
        for (std::size_t k = 0; k < count_; ++k) moments[k] = static_cast<double>(sums_[k]);
    }

    /// Bounds the relative error of a one-sided moment, apart from that of the density's values, if `near` and
    /// `width` are off by at most 4u.
    ///   offset  place 2u, width 4u, their product u, the sum u; with its product, 9u for each power
    ///   term    weight 2u, width 4u, two products 2u
    ///   sums    u for each node, one long double's epsilon for each stretch, and u to store
    static double relative_error(int order, double stretches) {
        return (9 * order + 9 + kMostQuadratureNodes) * kRoundoff +
               stretches * static_cast<double>(std::numeric_limits<long double>::epsilon());
    }

private:
    std::size_t count_;
    std::array<long double, std::tuple_size_v<Moments>> sums_;
};

}  // namespace pathwarp
