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

/// In the table of a sparse elimination, this stands for the column of an entry that begins as zero.
constexpr int kFill = -1;

/// Where a path's numbers lie, counted in complex cells. Cell k is made of the real slots 2k and 2k + 1.
struct Layout {
    /// There are this many unknowns, and as many equations.
    int size;
    /// The Jacobian has this many diagonals below the main one.
    int lower;
    /// It has this many above it, with those that row swaps fill.
    int upper;
    int parameter_count;
    /// Constants and temporaries are counted in real slots, and not in cells.
    int constant_count;
    int temporary_count;

    int point;
    int time;
    int parameters;
    /// The values of H begin here.
    int values;
    /// The drifts s dH/ds follow the values, as the second right-hand side.
    int drifts;
    /// Entry (i, j) of dH/dx is at diagonal + i * row_stride + j, unless the program is sparse.
    int diagonal;
    int row_stride;
    int constants;
    int temporaries;
    int cell_count;
};

}  // namespace pathwarp
