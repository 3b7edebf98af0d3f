// Limits work by its operations and not by its time, so that a result does not depend on the machine.
#pragma once

#include <atomic>
#include <cstdint>

namespace pathwarp {

/// The unit is one floating-point operation in the lanes, of which a core does about 2e10 in a second. Threads may
/// spend at once, so a decision that is to be repeatable must be taken while none does.
class Allowance {
public:
    explicit Allowance(double flops) : total_(flops) {}

    void spend(double flops) { spent_ += static_cast<std::uint64_t>(flops); }
    double total() const { return total_; }
    double spent() const { return static_cast<double>(spent_.load()); }
    double left() const { return total_ - spent(); }

private:
    double total_;
    std::atomic<std::uint64_t> spent_ = 0;
};

/// Null stands for no limit.
inline bool is_spent(const Allowance* allowance) { return allowance != nullptr && allowance->left() <= 0; }

}  // namespace pathwarp
