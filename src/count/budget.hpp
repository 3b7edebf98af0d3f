// Limits exact work by its operations and not by its time, so that a result does not depend on the machine.
#pragma once

#include <cmath>

#include "runtime/cancellation.hpp"

namespace pathwarp {

/// An operation is one modular multiply-add in a vector register. Other work is charged by what it takes in these.
class Budget {
public:
    /// Unwinds the work that was charged. It never leaves this folder.
    struct Exhausted {};

    explicit Budget(double operations = HUGE_VAL, const std::atomic<bool>* cancel = nullptr)
        : limit_(operations), cancel_(cancel) {}

    /// Throws Exhausted past the limit, and once the job is cancelled.
    void spend(double operations) {
        spent_ += operations;
        if (spent_ > limit_ || is_set(cancel_)) throw Exhausted();
    }

    /// Throws Exhausted unless this many operations are left, so that work which cannot finish is not begun.
    void require(double operations) const {
        if (spent_ + operations > limit_) throw Exhausted();
    }

    /// Throws Exhausted if one array would take more memory than any budget allows.
    static void require_memory(double bytes) {
        if (bytes > kMostBytes) throw Exhausted();
    }

    double spent() const { return spent_; }

private:
    static constexpr double kMostBytes = 0x1p32;

    double limit_;
    double spent_ = 0;
    const std::atomic<bool>* cancel_;
};

/// These are the prices of other work, in operations. They only have to be right within a small factor.
struct PriceTuning {
    /// Finding the product of two monomials in the table, and giving it a column.
    static constexpr double kMonomial = 24;
    /// Testing whether one monomial divides another.
    static constexpr double kDivisibility = 6;
    /// Reducing one number modulo the prime, or one multiply-add outside a vector register.
    static constexpr double kScalar = 6;
    /// Finding a coefficient's residue, by two divisions of long numbers and a modular inverse.
    static constexpr double kCoefficient = 600;
};

}  // namespace pathwarp
