// The flag with which a caller cancels a job.
#pragma once

#include <atomic>

namespace pathwarp {

/// A job that has no flag is never cancelled.
inline bool is_set(const std::atomic<bool>* flag) { return flag != nullptr && flag->load(); }

}  // namespace pathwarp
