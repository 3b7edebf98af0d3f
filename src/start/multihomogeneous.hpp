// The start system whose equations are products of L^d - 1, with one random linear form L for each variable group.
// See Morgan and Sommese, "A homotopy for solving general polynomial systems that respects m-homogeneous
// structures", 1987.
#pragma once

#include "start/linear_form.hpp"
#include "start/subsystem_continuation.hpp"
#include "start/variable_groups.hpp"

namespace pathwarp {

/// The system has one factor in each equation.
class MultihomogeneousHomotopy : public SubsystemContinuation {
public:
    MultihomogeneousHomotopy(const FactoredSystem& system, GroupAssignments assignments, Random& random);

    PathLabel start(std::uint64_t path, Numbers point) const override;

private:
    GroupAssignments assignments_;
    /// Equation i has the form forms_[i][g] in variable group g.
    std::vector<std::vector<LinearForm>> forms_;
};

}  // namespace pathwarp
