// Takes a generic instance to values of other sizes, from which the paths to a table's rows are shorter.
#pragma once

#include "family/generic_instance.hpp"

namespace pathwarp {

/// The tracker has the same system as `origin`, in other scales. Gives nothing unless every root has been brought
/// along. The summary has no doubts.
Outcome<std::optional<GenericInstance>> move_generic_instance(const ScaledFamily& origin, GenericInstance generic,
                                                              LineTracker& tracker, const ExactPoint& values,
                                                              const JobContext& context);

}  // namespace pathwarp
