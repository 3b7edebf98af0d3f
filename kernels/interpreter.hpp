// Runs a straight-line program on any kind of number.
#pragma once

#include "kernels/arithmetic.hpp"
#include "slp/instruction.hpp"

namespace pathwarp {

/// `slot(k)` gives a reference to real slot k.
template <class Slots>
PATHWARP_INLINE void interpret(const Instruction* code, int length, const Slots& slot) {
    for (int at = 0; at < length; ++at) {
        const Instruction next = code[at];
        switch (next.opcode) {
            case Opcode::multiply_add: slot(next.result) = slot(next.c) + slot(next.a) * slot(next.b); break;
            case Opcode::multiply_subtract: slot(next.result) = slot(next.c) - slot(next.a) * slot(next.b); break;
            case Opcode::multiply: slot(next.result) = slot(next.a) * slot(next.b); break;
            case Opcode::add: slot(next.result) = slot(next.a) + slot(next.b); break;
            case Opcode::subtract: slot(next.result) = slot(next.a) - slot(next.b); break;
            case Opcode::minimum: slot(next.result) = smaller(slot(next.a), slot(next.b)); break;
            case Opcode::negate: slot(next.result) = -slot(next.a); break;
            case Opcode::copy: slot(next.result) = slot(next.a); break;
        }
    }
}

}  // namespace pathwarp
