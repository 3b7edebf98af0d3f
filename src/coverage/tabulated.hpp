// Densities that are given by a table.
#pragma once

#include "coverage/model.hpp"

namespace pathwarp {

struct Sample {
    Rational position;
    Rational weight;
};

/// The density is linear on it.
struct Segment {
    Interval span;
    Rational at_low;
    Rational at_high;
};

/// Ascending and apart; the density is zero elsewhere.
using Segments = std::vector<Segment>;

// These take samples or bins in any order, and throw an InputError for a negative weight or a contradiction.

/// Joins the samples by straight lines.
Segments piecewise_linear(std::vector<Sample> samples);

/// A weight is the mass of a bin that reaches halfway to its neighbours, and as far on an open side.
Segments histogram(std::vector<Sample> samples);

/// A weight is the mass of its bin.
Segments histogram(std::vector<std::pair<Interval, Rational>> bins);

/// It reaches from the first to the last weight in the domain. Throws an InputError if there is none.
Interval effective_support(const Segments& segments, const Domain& domain);

ScaledDensity scale_segments(const Segments& segments, const Interval& interval);

}  // namespace pathwarp
