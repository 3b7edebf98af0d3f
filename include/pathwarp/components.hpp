// The curves and surfaces of a system's solutions, which solve() lists with Options::components.
#pragma once

#include <complex>
#include <memory>
#include <span>
#include <vector>

#include "pathwarp/errors.hpp"
#include "pathwarp/options.hpp"

#pragma GCC visibility push(default)
namespace pathwarp {

/// An irreducible component of dimension 1 or more. Threads may use one at once.
struct Component {
    int dimension = 0;
    int degree = 0;
    int multiplicity = 1;
    /// Whether it has passed the trace test. Otherwise it may be a part of a component, or several, and the report has
    /// a doubt.
    bool confirmed = false;
    /// It meets the slice in these points, which are as many as its degree.
    std::vector<std::vector<std::complex<double>>> witness_points = {};
    /// Each row a is the hyperplane a[0] x_1 + ... + a[n - 1] x_n + a[n] = 0, and they are as many as the dimension.
    std::vector<std::vector<std::complex<double>>> slice = {};

    /// This is all that sample() and contains() read.
    struct State;
    std::shared_ptr<const State> state = {};
};

struct ComponentSamples {
    /// They are fewer than were asked for only if the report has a doubt.
    std::vector<std::vector<std::complex<double>>> points;
    Report report;
};

struct Membership {
    /// It has an entry for each point. One that is false may be wrong only if the report has a doubt.
    std::vector<bool> contained;
    Report report;
};

/// Gives random complex points of the component, which depend on Options::seed. Throws InputError or DeviceError.
ComponentSamples sample(const Component& component, std::size_t count, const Options& options = {});

/// Tests whether points, which follow each other in one list, lie on the component. Coordinate i may be off by about
/// tolerance (typical[i] + |x_i|), and the typical magnitudes are 1 by default. Throws InputError or DeviceError.
Membership contains(const Component& component, std::span<const std::complex<double>> points,
                    const Options& options = {}, double tolerance = 1e-8, const std::vector<double>& typical = {});

}  // namespace pathwarp
#pragma GCC visibility pop
