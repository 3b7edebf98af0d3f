// Standard families of systems, with their known numbers of distinct isolated roots.
#pragma once

#include <string>
#include <vector>

#include "algebra/polynomial.hpp"
#include "pathwarp/coverage.hpp"

namespace pathwarp::bench {

struct Family {
    std::string name;
    std::vector<Polynomial> equations;
    std::size_t roots;

    /// Writes the system in PHCpack's format.
    std::string text() const;
};

Family katsura(int n);
/// The roots are known for n from 4 to 8.
Family cyclic(int n);
/// These are the 2 by 2 minors of neighbouring columns in a matrix with two rows.
Family adjacent_minors(int columns);
Family noon(int n);
Family eco(int n);
/// The roots are known for n from 3 to 6.
Family reimer(int n);

CoverageProblem quadratic_problem(int vehicles);
CoverageProblem two_peak_problem(int vehicles);

/// The reduced coverage equations, written out with whole coefficients in the problem's own units.
Family cover_quadratic(int vehicles);
Family cover_two_peak_5();

/// The coefficients of densities that are positive on [0, 1].
std::vector<double> random_quadratic_densities(int count);

}  // namespace pathwarp::bench
