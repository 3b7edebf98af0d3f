// The exact count of a generic instance, against which its regular roots are checked.
#pragma once

#include "family/generic_instance.hpp"

namespace pathwarp {

/// A count that is tried whenever nothing speaks against it.
struct SmallCountTuning {
    static constexpr double kOperations = 1e8;
    /// It is hopeless for more roots than this, if yet more paths may end on curves.
    static constexpr std::size_t kMostRoots = 256;
};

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

/// The instance has its roots and verdicts from a wider family, but special constants can add a curve, or take one or
/// some roots away. This keeps only the verdicts that still hold, and adds what a count or the Bezout number shows.
GenericCounts judge_special_instance(const ScaledFamily& family, GenericInstance& generic, std::size_t wider_roots,
                                     const JobContext& context);

/// Counts briefly, or without a budget in a job that is to verify its result, and updates the verdict or the doubt.
/// The last parameters have these constant values in the count.
void verify_root_count(const ScaledFamily& family, GenericInstance& generic, const ExactPoint& constants,
                       const JobContext& context);

}  // namespace pathwarp
