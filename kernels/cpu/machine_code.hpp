// Translates a straight-line program to x86 vector code.
#pragma once

#include "kernels/cpu/lanes.hpp"
#include "slp/program.hpp"

namespace pathwarp {

class MachineCode {
public:
    /// The code works on `register_lanes` doubles (1, 4 or 8) of slots that are `slot_lanes` doubles apart.
    /// It needs AVX2 and FMA, or for 8 lanes AVX-512. In floats, a vector has twice as many lanes.
    MachineCode(const Program& program, int register_lanes, int slot_lanes, bool in_floats = false);
    MachineCode(const MachineCode&) = delete;
    MachineCode& operator=(const MachineCode&) = delete;
    ~MachineCode();

    /// This is null if the system grants no executable memory, or if the slots take 2 GiB or more.
    CompiledProgram function() const { return function_; }

private:
    std::size_t size_ = 0;
    CompiledProgram function_ = nullptr;
};

}  // namespace pathwarp
