// Finishes one doubtful path that the lanes could not settle: in double-double, then with 256 and with 1024 bits.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>

#include "endgame/caution.hpp"
#include "runtime/allowance.hpp"
#include "slp/program.hpp"

namespace pathwarp {

/// An open path has been left for a later stage, which follows it further if roots are still missing then.
enum class EndKind : std::uint8_t { regular, singular, diverged, failed, open };

struct RescueTask {
    bool must_stop() const { return is_set(cancel) || is_spent(allowance); }
    /// Charges cycles of the tracker, each at this many times its price in doubles.
    void charge(double cycles, double price) const {
        if (allowance != nullptr) allowance->spend(cycles * price * cycle_flops);
    }

    const Program& program;
    /// This is empty if the homotopy needs a real s. The endgame cannot circle then, and finds no singular ends.
    std::function<const Program&()> complex_time_program = {};
    ExactPoint start;
    ExactPoint parameters;
    Caution caution;
    bool is_target_real = false;
    /// The engine has left the path at this point and depth, if that is not 0.
    std::span<const std::complex<double>> milestone = {};
    double milestone_depth = 0;
    /// With this, growth alone is no verdict, and a loop must show that the path has a pole at s = 0.
    bool must_confirm_poles = false;
    /// Whether the point is proved to be a regular root; it may refine the point.
    std::function<bool(ExactPoint&)> is_regular_root = {};
    /// Whether a root may lie within a relative distance of 2^-bits.
    std::function<bool(const ExactPoint&, int bits)> may_vanish_near = {};
    const std::atomic<bool>* cancel = nullptr;
    Allowance* allowance = nullptr;
    double cycle_flops = 0;
};

struct Rescue {
    EndKind kind = EndKind::failed;
    /// Why the tracker last stopped.
    PathEnd reason = PathEnd::running;
    ExactPoint point = {};
    double depth = 0;
    int winding = 1;
    /// A singular end is accurate to this many bits, if that is more than the task's caution asks for.
    int accurate_bits = 0;
};

/// `reason` is why the engine left the path.
Rescue rescue_path(const RescueTask& task, PathEnd reason);

}  // namespace pathwarp
