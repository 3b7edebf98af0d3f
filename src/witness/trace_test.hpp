// The linear trace test. While a slice moves parallel to itself, the sum of some witness points moves along a line
// exactly if they are all those of some components. So the test takes the second difference of a random linear form
// over three slices. They are so close that Newton's method leads from one to the next, in any precision.
#pragma once

#include "certify/chord_refiner.hpp"
#include "witness/sliced_system.hpp"
#include "witness/witness_set.hpp"
#include "witness/zero_sums.hpp"

namespace pathwarp {

class TraceTest {
public:
    /// The set must have a homotopy. The context must outlive the test.
    TraceTest(const SlicedSystem& system, const WitnessSet& set, const Context& context);
    TraceTest(const TraceTest&) = delete;
    TraceTest& operator=(const TraceTest&) = delete;

    /// Refines the points, and gives each one's trace, unless Newton's method fails. The traces have enough bits for a
    /// search for zero sums among `most_sums` of them, and can be added only to those of the same call.
    std::vector<std::optional<Trace>> measure(std::vector<Endpoint>& points, std::size_t most_sums) const;

    /// Small numbers can compound through the equations, and then only the Bezout number bounds how small a trace is.
    /// This makes later calls allow for that, as far as it is cheap. It tells whether earlier traces had too few bits
    /// to spare.
    bool allow_for_compounding(const std::vector<Endpoint>& points);

private:
    struct Precision {
        /// The outer slices are 2^-step_bits from the middle one.
        int step_bits;
        int accurate_bits;
        /// Between close points, a Jacobian in doubles is noise, and its steps can vanish far from the root.
        bool has_close_points;
    };

    int separation_bits(const std::vector<Endpoint>& points) const;
    Precision precision_for(const std::vector<Endpoint>& points, std::size_t most_sums) const;
    bool refine(Endpoint& point, int side, const Precision& precision) const;
    Gaussian form_at(const ExactPoint& point) const;

    const Context& context_;
    Caution caution_;
    double bezout_number_;
    int most_bits_;
    int least_nearness_bits_ = 0;
    Program target_;
    ChordRefiner chords_;
    ExactPoint offsets_;
    ExactPoint direction_;
    /// The form has one of these for each of the author's unknowns, and their moduli add up to less than 2.
    ExactPoint weights_;
};

}  // namespace pathwarp
