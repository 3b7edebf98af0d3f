// What a compiled homotopy looks like to the kernels. NVRTC reads this file, so it includes nothing.
#pragma once

namespace pathwarp {

enum class Opcode : int {
    multiply_add,       ///< c + a b
    multiply_subtract,  ///< c - a b
    multiply,           ///< a b
    add,                ///< a + b
    subtract,           ///< a - b
    minimum,            ///< min(a, b)
    negate,             ///< -a
    copy,               ///< a
};

/// One operation on real slots. Operands that the opcode does not use repeat `a`.
struct Instruction {
    Opcode opcode;
    int result;
    int a;
    int b;
    int c;
};

/// Where a path's numbers lie, counted in complex cells. Cell k is made of the real slots 2k and 2k + 1.
struct Layout {
    int size;   ///< unknowns, and equations
    int lower;  ///< diagonals of the Jacobian below the main one
    int upper;  ///< diagonals above it, with those that row swaps fill
    int parameter_count;
    int constant_count;   ///< in real slots
    int temporary_count;  ///< in real slots

    int point;
    int time;
    int parameters;
    int values;    ///< H
    int drifts;    ///< s dH/ds; follows the values, as the second right-hand side
    int diagonal;  ///< entry (i, j) of dH/dx is at diagonal + i * row_stride + j
    int row_stride;
    int constants;
    int temporaries;
    int cell_count;
};

}  // namespace pathwarp
