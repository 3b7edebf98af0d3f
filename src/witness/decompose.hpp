// The numerical irreducible decomposition: the isolated roots, and a witness set for each other component.
#pragma once

#include "algebra/system.hpp"
#include "jobs/job_context.hpp"
#include "jobs/outcome.hpp"
#include "pathwarp/solve.hpp"
#include "witness/witness_set.hpp"

namespace pathwarp {

struct Decomposition {
    std::vector<Solution> solutions;
    /// They go by falling dimension, degree and multiplicity.
    std::vector<WitnessSet> components;
    /// The author's unknown i is 2^exponents[i] times that of the witness sets. Reciprocals have none.
    std::vector<int> exponents;
    /// These are the equations without reciprocals, in the author's units.
    std::vector<Polynomial> equations;
};

/// The system must have no parameters of its own.
Outcome<Decomposition> decompose(const PolynomialSystem& system, const JobContext& context);

}  // namespace pathwarp
