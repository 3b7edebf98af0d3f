#include "slp/majorant.hpp"

#include <algorithm>
#include <cmath>

namespace pathwarp {

std::vector<Instruction> majorant_code(const Program& program, int least_slot) {
    std::vector<Instruction> code = program.code;
    for (Instruction& instruction : code) {
        if (instruction.opcode == Opcode::multiply) instruction.c = least_slot;
        if (instruction.opcode <= Opcode::multiply) instruction.opcode = Opcode::multiply_add;
        if (instruction.opcode == Opcode::subtract) instruction.opcode = Opcode::add;
        if (instruction.opcode == Opcode::negate) instruction.opcode = Opcode::copy;
    }
    return code;
}

double most_roundings(const Program& program) {
    // An input is rounded to a double, then raised, and then widened.
    constexpr double kOfInput = 3;
    std::vector<double> counts(2L * program.layout.cell_count, kOfInput);
    double most = kOfInput;
    for (const auto& [opcode, result, a, b, c] : program.code) {
        if (opcode == Opcode::minimum) return HUGE_VAL;
        // A product may underflow besides its rounding, and is followed by a sum.
        const double term = opcode <= Opcode::multiply ? counts[a] + counts[b] + 2 : std::max(counts[a], counts[b]);
        counts[result] = std::max(term, counts[c]) + 1;
        most = std::max(most, counts[result]);
    }
    return most * 0x1p-53 <= 0.1 ? most : HUGE_VAL;
}

}  // namespace pathwarp
