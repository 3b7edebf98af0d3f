// Every isolated solution of a polynomial system.
#pragma once

#include <array>
#include <complex>
#include <optional>
#include <string>
#include <vector>

#include "pathwarp/components.hpp"
#include "pathwarp/options.hpp"
#include "pathwarp/system.hpp"

#pragma GCC visibility push(default)
namespace pathwarp {

struct Solution {
    std::vector<std::complex<double>> point;
    int multiplicity = 1;
    /// The most turns around its end that a path to it takes to close; above 1 only at a singular root.
    int winding_number = 1;
    bool real = false;
    /// Proved to be a regular root of the exact input, distinct from the others, and real or not.
    bool certified = false;
    /// The residual is that of the scaled equations, against the size of their terms.
    double residual = 0;
    /// Skeel's condition number of the scaled Jacobian; the largest double at a singular root.
    double condition = 0;
    /// With Options::digits, these are the real and the imaginary part of each coordinate.
    std::vector<std::array<std::string, 2>> decimals = {};
};

/// These count the distinct isolated roots, listed or not.
struct SolutionCounts {
    std::size_t complex = 0;
    std::size_t real = 0;
    std::size_t singular = 0;
    std::size_t certified = 0;
};

struct Solutions {
    std::vector<std::string> variables;
    /// Each distinct isolated root that Options::roots asks for, once, and the real ones first.
    std::vector<Solution> solutions;
    /// About the input, such as settings that were ignored.
    std::vector<std::string> warnings;
    Report report;
    /// Of the whole solution set, where that is known; -1 if there is no solution.
    std::optional<int> dimension = {};
    SolutionCounts counts = {};
    /// With Options::components, these go by falling dimension, degree and multiplicity.
    std::vector<Component> components = {};
};

/// Throws InputError or DeviceError.
Solutions solve(const System& system, const Options& options = {});

/// Reads the text as System::parse does, and expects curves in it if components are asked for.
Solutions solve(const std::string& text, const Options& options = {});

}  // namespace pathwarp
#pragma GCC visibility pop
