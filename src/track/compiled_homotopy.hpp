// The programs of one homotopy, which every stage that follows its paths shares.
#pragma once

#include <tbb/parallel_invoke.h>

#include <mutex>
#include <optional>

#include "certify/fast_certifier.hpp"

namespace pathwarp {

class CompiledHomotopy {
public:
    CompiledHomotopy(Homotopy homotopy, InstructionSet instruction_set) : homotopy_(std::move(homotopy)) {
        tbb::parallel_invoke([&] { program_ = compile(homotopy_); },
                             [&] {
                                 target_ = compile_target(homotopy_);
                                 certifier_.emplace(target_, instruction_set);
                             });
    }

    const Program& program() const { return program_; }
    const Program& target() const { return target_; }
    const FastCertifier& certifier() const { return *certifier_; }

    /// Only an endgame needs this, so it is compiled on first use.
    const Program& complex_time_program() const {
        std::call_once(complex_time_once_, [&] { complex_time_ = compile(homotopy_, {.complex_time = true}); });
        return complex_time_;
    }

private:
    Homotopy homotopy_;
    Program program_;
    Program target_;
    std::optional<FastCertifier> certifier_;
    mutable std::once_flag complex_time_once_;
    mutable Program complex_time_;
};

}  // namespace pathwarp
