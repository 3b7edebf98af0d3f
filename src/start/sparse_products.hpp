// A multihomogeneous start system in which each equation has only its own variables, so that the Jacobian stays sparse.
// Some assignments then give more linear forms than they have variables, and have no path.
#pragma once

#include "start/linear_form.hpp"
#include "start/subsystem_continuation.hpp"
#include "start/variable_groups.hpp"

namespace pathwarp {

/// The system has one factor in each equation. It lists the assignments, so those must be few.
class SparseProductHomotopy : public SubsystemContinuation {
public:
    SparseProductHomotopy(const FactoredSystem& system, const GroupAssignments& assignments, Random& random);

    PathLabel start(std::uint64_t path, Numbers point) const override;

private:
    struct Start {
        std::vector<const LinearForm*> forms;
        Point values;
    };

    /// Equation i has the form forms_[i][g] in variable group g.
    std::vector<std::vector<LinearForm>> forms_;
    std::vector<Start> starts_;
};

}  // namespace pathwarp
