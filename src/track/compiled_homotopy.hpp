// The programs of one homotopy, which every stage that follows its paths shares.
#pragma once

#include <tbb/parallel_invoke.h>

#include <mutex>
#include <optional>

#include "certify/fast_certifier.hpp"
#include "kernels/cpu/cpu_engine.hpp"
#include "track/statistics.hpp"

namespace pathwarp {

class CompiledHomotopy {
public:
    CompiledHomotopy(Homotopy homotopy, InstructionSet instruction_set)
        : homotopy_(std::move(homotopy)), instruction_set_(instruction_set) {
        tbb::parallel_invoke(
            [&] {
                program_ = compile(homotopy_);
                flops_per_cycle_ = cpu_cycle_flops(program_);
            },
            [&] { target_ = compile_target(homotopy_); });
        certifier_.emplace(target_, instruction_set, program_.elimination.get());
    }

    const Homotopy& homotopy() const { return homotopy_; }
    const Program& program() const { return program_; }
    double flops_per_cycle() const { return flops_per_cycle_; }
    const Program& target() const { return target_; }
    const FastCertifier& certifier() const { return *certifier_; }

    /// Only an endgame needs this, so it is compiled on first use.
    const Program& complex_time_program() const {
        std::call_once(complex_time_once_, [&] { complex_time_ = compile(homotopy_, {.complex_time = true}); });
        return complex_time_;
    }

    /// It is made on first use, and threads may share it. Every call must pass the same flag.
    Engine& host_engine(const std::atomic<bool>* cancel) const {
        std::call_once(host_engine_once_, [&] { host_engine_ = make_cpu_engine(program_, instruction_set_, cancel); });
        return *host_engine_;
    }

private:
    Homotopy homotopy_;
    InstructionSet instruction_set_;
    Program program_;
    double flops_per_cycle_ = 0;
    Program target_;
    std::optional<FastCertifier> certifier_;
    mutable std::once_flag complex_time_once_;
    mutable Program complex_time_;
    mutable std::once_flag host_engine_once_;
    mutable std::unique_ptr<Engine> host_engine_;
};

}  // namespace pathwarp
