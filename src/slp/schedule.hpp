// Orders the operations of a real graph and gives each result a slot.
#pragma once

#include "slp/program.hpp"
#include "slp/real_graph.hpp"

namespace pathwarp {

struct Output {
    int slot;
    Ref source;
};

/// Emits the rows of outputs one after another, and completes `layout` with the constants and temporaries.
Program schedule(const RealGraph& graph, const std::vector<std::vector<Output>>& rows, Layout layout,
                 bool rows_share_work);

}  // namespace pathwarp
