// The mixed cells of randomly lifted supports. See Jensen, "Tropical homotopy continuation", 2016.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "algebra/polynomial.hpp"
#include "runtime/random.hpp"

namespace pathwarp {

/// Exponent vectors, each with one entry for every variable.
using Support = std::vector<Monomial>;

/// With the origin added, the mixed volume also bounds the roots that have zero coordinates.
/// See Li and Wang, "The BKK root count in C^n", 1996.
Support support_of(const Polynomial& polynomial, int variables, bool with_origin);

struct MixedCell {
    /// In each support, the two points that minimise lift + <point, normal>.
    std::vector<std::pair<int, int>> edges;
    std::vector<double> normal;
    std::uint64_t volume = 0;
};

struct Subdivision {
    mpz_class mixed_volume() const;

    std::vector<Support> supports;
    std::vector<std::vector<double>> lifts;
    std::vector<MixedCell> cells;
};

/// Gives nothing once `gives_up` holds for the rough number of operations so far.
/// Throws an InputError if the search needs whole numbers past 2^53, which doubles would round.
std::optional<Subdivision> subdivide(std::vector<Support> supports, Random& random,
                                     const std::function<bool(double)>& gives_up = {});

}  // namespace pathwarp
