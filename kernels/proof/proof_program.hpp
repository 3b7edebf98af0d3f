// What the proofs of one system need, on any back end.
#pragma once

#include "kernels/proof/proof_job.hpp"
#include "slp/majorant.hpp"

namespace pathwarp {

struct ProofProgram {
    /// The program, of a system that does not depend on s, must outlive this. So must the elimination, if there is one
    /// whose pattern includes the Jacobian's.
    ProofProgram(const Program& system, const SparseElimination* elimination)
        : target(system),
          // The workspace has room for the factors in as many cells as the program has.
          sparse_table(elimination != nullptr && elimination->plan.entry_count() <= system.layout.cell_count
                           ? &elimination->table
                           : nullptr),
          value_code(system.value_code()),
          heads(system.rounded_constants()),
          tails(system.constant_tails()) {}

    /// `place` gives the address at which the back end has a vector's content.
    template <class Place>
    ProofJob job(Place place) const {
        return {target.layout,
                place(target.code),
                static_cast<int>(target.code.size()),
                place(value_code),
                static_cast<int>(value_code.size()),
                place(heads),
                place(tails),
                sparse_table == nullptr ? nullptr : place(*sparse_table)};
    }

    const Program& target;
    const std::vector<int>* sparse_table;
    std::vector<Instruction> value_code;
    std::vector<double> heads;
    std::vector<double> tails;
};

/// What screening needs besides.
struct Majorant {
    explicit Majorant(const Program& target)
        : program{.layout = target.layout, .code = majorant_code(target, least_majorant_slot(target.layout))},
          roundings(most_roundings(target)) {}

    Program program;
    double roundings;
};

}  // namespace pathwarp
