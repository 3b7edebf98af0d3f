// Compiles a homotopy to a straight-line program for its value and derivatives.
#pragma once

#include <vector>

#include "slp/homotopy.hpp"
#include "slp/instruction.hpp"

namespace pathwarp {

/// Running `code` fills the values, the drifts and every stored entry of the Jacobian.
struct Program {
    bool is_banded() const { return layout.row_stride < layout.size; }
    /// Floating-point operations of one run, with a fused multiply-add as two.
    int flops() const;
    std::vector<double> rounded_constants() const;
    /// Gives each constant less its nearest double, so that the two make a double-double.
    std::vector<double> constant_tails() const;
    /// Gives the part of the code that the values need, without the derivatives.
    std::vector<Instruction> value_code() const;

    Layout layout{};
    std::vector<Instruction> code;
    std::vector<int> row_ends;  ///< code[0, row_ends[i]) completes the rows up to i
    std::vector<Rational> constants;
};

struct CompileOptions {
    bool complex_time = false;
    /// Whether a row's code may read what the code of earlier rows has computed.
    bool rows_share_work = true;
};

Program compile(const Homotopy& homotopy, const CompileOptions& options = {});

/// The program of H(x, 0), with the same parameters.
Program compile_target(const Homotopy& homotopy);

}  // namespace pathwarp
