// The fixed choices in evaluating and scaling equations, and in looking for their factors.
#pragma once

#include <cstddef>

namespace pathwarp {

struct HornerTuning {
    /// One chain of products takes at most this many powers of a variable. A longer one saves a few operations, and
    /// costs a proof up to half a bit for each.
    static constexpr std::size_t kLongestChain = 16;
};

struct ScalingTuning {
    /// This multiple of the identity is added to the normal equations, which settles the directions in which every
    /// equation is homogeneous. A larger one also holds back the exponents that the coefficients do call for.
    static constexpr double kRidge = 1e-6;
    /// The unknowns are scaled only if some exponent is at least this. A smaller change would gain little, and would
    /// turn coefficients 1, which cost no multiplication, into others.
    static constexpr double kLeastExponent = 2;
    /// An equation is scaled only if its norm is further from 1 than this many bits, because small whole coefficients
    /// are cheaper left as they are. More leave the equations less evenly sized.
    static constexpr int kHarmlessNormBits = 12;
    /// A written form is multiplied by a factor of at most this many bits, and is otherwise replaced by a Horner
    /// form. Past this, the unscaled form could leave the range of a double.
    static constexpr double kMostFormFactorBits = 200;
    /// A written form is kept if it takes at most this many times the operations of the Horner form. More keep more
    /// factored forms, at the price of slower evaluation.
    static constexpr double kLongestForm = 1.5;
    /// A written form is kept only if its terms are less than this many times the size of the Horner form's. More
    /// let it lose more digits to cancellation.
    static constexpr double kMostCancellation = 1024;
    /// A written form is kept only if the size of its terms is above this. A smaller bound risks underflow.
    static constexpr double kSmallestTerms = 1e-60;
    /// A written form is kept only if the size of its terms is below this. A larger bound risks overflow.
    static constexpr double kLargestTerms = 1e60;
};

/// The quick test only saves time: where it proves nothing, the polynomial is factored.
struct IrreducibilityTuning {
    /// The test works modulo this prime, which must be above the degree. A larger one divides fewer leading
    /// coefficients, but makes factoring on a line slower.
    static constexpr unsigned kPrime = 1021;
    /// Up to this degree the test needs no FLINT, whose loading takes longer. Above it, a line may take this many
    /// products.
    static constexpr int kHighestDegree = 31;
    static constexpr double kMostLineWork = 1e7;
    /// The test gives up after this many lines. More prove more polynomials irreducible, and delay those that are not.
    static constexpr int kMostLines = 12;
};

}  // namespace pathwarp
