// The proofs assume rounding to nearest, gradual underflow and no traps. A host program may have changed all three.
#pragma once

#include <cfenv>

#include "runtime/strict_math.hpp"

namespace pathwarp {

/// Gives this thread the default floating-point environment, and puts the earlier one back on destruction.
class DefaultFloatingPoint {
public:
    DefaultFloatingPoint() {
        std::fegetenv(&earlier_);
        std::fesetenv(FE_DFL_ENV);
    }
    DefaultFloatingPoint(const DefaultFloatingPoint&) = delete;
    DefaultFloatingPoint& operator=(const DefaultFloatingPoint&) = delete;
    ~DefaultFloatingPoint() { std::fesetenv(&earlier_); }

private:
    std::fenv_t earlier_{};
};

}  // namespace pathwarp
