// Compiles a homotopy to a straight-line program for its value and derivatives.
#pragma once

#include <memory>
#include <vector>

#include "slp/elimination.hpp"
#include "slp/homotopy.hpp"
#include "slp/instruction.hpp"

namespace pathwarp {

struct SparseElimination {
    Elimination plan;
    std::vector<int> table;
};

/// Running `code` fills the values, the drifts and every stored entry of the Jacobian.
struct Program {
    bool is_banded() const { return layout.row_stride < layout.size; }
    /// The table for solve_sparse_in_place, or null if the Jacobian is stored as a band.
    const int* sparse_table() const { return elimination ? elimination->table.data() : nullptr; }
    /// Floating-point operations of one run, with a fused multiply-add as two.
    int flops() const;
    std::vector<double> rounded_constants() const;
    /// Gives each constant less its nearest double, so that the two make a double-double.
    std::vector<double> constant_tails() const;
    /// Gives the part of the code that the values need, without the derivatives.
    std::vector<Instruction> value_code() const;

    Layout layout{};
    std::vector<Instruction> code = {};
    std::vector<int> row_ends = {};  ///< code[0, row_ends[i]) completes the rows up to i
    std::vector<Rational> constants = {};
    /// If this is set, it tells where the rows and the entries lie, and the code does not write the fill.
    std::shared_ptr<const SparseElimination> elimination = nullptr;
};

struct CompileOptions {
    bool complex_time = false;
    /// Whether a row's code may read what the code of earlier rows has computed.
    bool rows_share_work = true;
    /// Whether the Jacobian may be stored for a sparse elimination, where that is much cheaper than one in its band.
    bool may_be_sparse = true;
};

Program compile(const Homotopy& homotopy, const CompileOptions& options = {});

/// The program of H(x, 0), with the same parameters. It is never sparse.
Program compile_target(const Homotopy& homotopy);

}  // namespace pathwarp
