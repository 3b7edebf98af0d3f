// The loss L(y) of a point at the distance y from its vehicle, and its integrals with bounds on their errors.
#pragma once

#include "algebra/polynomial.hpp"
#include "chain/density.hpp"

namespace pathwarp {

/// The exact value is within `error` of `value`.
struct Enclosure {
    double least() const { return value - error; }
    double most() const { return value + error; }

    double value = 0;
    double error = 0;
};

/// Error bounds count each rounding to first order, and are themselves computed from rounded numbers. All relative
/// errors are below 1e-6, so this factor covers both.
/// Higham, "Accuracy and stability of numerical algorithms", 2002, Lemma 3.1.
constexpr double kErrorMargin = 1.001;

/// An operation that underflows is off by up to 2^-1074. The numbers that multiply such an error are below 2^100, and
/// there are fewer than 2^70 operations, so this covers all of them in any cost.
constexpr double kUnderflowError = 0x1p-900;

/// L is an even polynomial with L(0) = 0 that rises on [0, 2]. Each coefficient here is off by one rounding.
class Loss {
public:
    explicit Loss(const Polynomial& exact);

    int degree() const { return static_cast<int>(coefficients_.size()) - 1; }
    double operator[](int power) const { return coefficients_[power]; }

    /// |L|(distance), where |L| has the magnitudes of L's coefficients. Rounding errors are shares of |L|, not of L.
    double magnitude(double distance) const;

    /// Integrates L(x - vehicle) density(x) between two points, in either order. The vehicle is a centre as in
    /// Density::accuracy.
    Enclosure integrate(const Density& density, double vehicle, double from, double to) const;

    /// Bounds how much the cost of an optimal placement rises when each vehicle moves by at most `reach` and keeps its
    /// cell. The density's mass and the placement's cost must be at most `mass` and `cost`.
    double slack(double reach, double mass, double cost) const;

private:
    std::vector<double> coefficients_;
};

}  // namespace pathwarp
