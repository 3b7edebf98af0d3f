// Encodes the few vector instructions that a program needs.
// AsmJit would do, but Debian ships it only as a static library that no shared library can link.
#pragma once

#include <cstdint>
#include <vector>

#include "slp/instruction.hpp"

namespace pathwarp {

class X86Assembler {
public:
    /// A vector register, or the memory at an offset from the function's argument.
    struct Operand {
        int value;
        bool is_memory = false;
    };

    /// Works on 1 or 4 doubles with AVX2 and FMA, or on 8 with AVX-512. In floats, a vector has twice as many.
    explicit X86Assembler(int lanes, bool in_floats = false);

    int register_count() const { return lanes_ == 8 ? 32 : 16; }
    const std::vector<std::uint8_t>& bytes() const { return bytes_; }

    void move(int target, Operand source);
    void store(Operand target, int source);
    void clear(int target);
    /// Encodes any opcode up to `minimum`. A fused operation takes its addend from the target.
    void compute(Opcode opcode, int target, int a, Operand b);
    /// A fused operation that takes one factor from the target instead.
    void compute_over_factor(Opcode opcode, int target, int factor, Operand addend);
    void finish();

private:
    void emit(unsigned opcode, bool is_fused, bool is_scalar, unsigned target, unsigned a, Operand b);
    void put(std::initializer_list<unsigned> values);
    void put_offset(unsigned offset);

    int lanes_;
    bool in_floats_;
    std::vector<std::uint8_t> bytes_;
};

}  // namespace pathwarp
