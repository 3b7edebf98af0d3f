// The roots of a search without any path: from eliminants that are lifted to the rationals, and then certified.
#pragma once

#include "count/lifting.hpp"
#include "jobs/outcome.hpp"
#include "roots/root.hpp"
#include "solve/root_search.hpp"

namespace pathwarp {

class LiftedRoots {
public:
    /// The system is the search's own, before it was squared up. Both must outlive this.
    LiftedRoots(const RootSearch& search, const ExactSystem& system, Random random, const std::atomic<bool>* cancel)
        : search_(search), cancel_(cancel), lifting_(system, std::move(random), cancel) {}

    /// Gives nothing if the operations do not suffice, and goes on from there when it is called again. The roots are
    /// accurate to `bits` or more.
    std::optional<Outcome<std::vector<Root>>> find(int bits, double operations);

private:
    const RootSearch& search_;
    const std::atomic<bool>* cancel_;
    Lifting lifting_;
};

}  // namespace pathwarp
