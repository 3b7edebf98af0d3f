// A floating-point environment such as a host program may have.
#pragma once

#include <cfenv>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace pathwarp::testing {

/// While it lives, this thread rounds upwards, flushes tiny numbers to zero on x86, and may trap.
class HostileEnvironment {
public:
    explicit HostileEnvironment(bool traps) {
        std::fegetenv(&earlier_);
        std::feclearexcept(FE_ALL_EXCEPT);
        std::fesetround(FE_UPWARD);
        if (traps) feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
        traps_ = fegetexcept();
#ifdef __x86_64__
        _mm_setcsr(_mm_getcsr() | kFlushToZero);
#endif
    }
    HostileEnvironment(const HostileEnvironment&) = delete;
    HostileEnvironment& operator=(const HostileEnvironment&) = delete;
    ~HostileEnvironment() { std::fesetenv(&earlier_); }

    bool is_in_force() const {
#ifdef __x86_64__
        if ((_mm_getcsr() & kFlushToZero) != kFlushToZero) return false;
#endif
        return std::fegetround() == FE_UPWARD && fegetexcept() == traps_;
    }

private:
    /// These bits of MXCSR flush tiny results and tiny operands.
    static constexpr unsigned kFlushToZero = 0x8040;

    std::fenv_t earlier_{};
    int traps_ = 0;
};

}  // namespace pathwarp::testing
