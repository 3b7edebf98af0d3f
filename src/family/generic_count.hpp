// The exact count of a generic instance, against which its regular roots are checked.
#pragma once

#include "family/generic_instance.hpp"

namespace pathwarp {

/// Each is empty if the budget was too small for it.
struct GenericCounts {
    std::optional<int> dimension;
    /// This counts multiplicities.
    std::optional<std::size_t> isolated;
    std::optional<std::size_t> regular;
};

GenericCounts count_generic_roots(const RootSearch& search, double operations, const JobContext& context);

/// Gives a doubt if fewer regular roots were found than there must be.
std::optional<Doubt> doubt_by_count(std::size_t found, std::size_t needed);

/// Counts without a budget, unless the roots have a better verdict than `numerical`, and updates that or the doubt.
void verify_root_count(const ScaledFamily& family, GenericInstance& generic, const JobContext& context);

}  // namespace pathwarp
