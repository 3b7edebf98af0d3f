// Immediate post-dominators, as in Cooper, Harvey and Kennedy, "A simple, fast dominance algorithm", 2001.
#include "kernel.hpp"

namespace cudasim {

void find_rejoin_points(std::vector<Instruction>& code, int first) {
    const int exit = static_cast<int>(code.size()) - first;  // nodes count from the function's start
    std::vector<std::vector<int>> successors(exit + 1), predecessors(exit + 1);
    for (int node = 0; node < exit; ++node) {
        const Instruction& instruction = code[first + node];
        const bool jumps = instruction.flow == Flow::branch || instruction.flow == Flow::indexed_branch;
        const bool leaves = instruction.flow == Flow::leave || instruction.flow == Flow::exit;
        if (jumps)
            for (const int target : instruction.targets) successors[node].push_back(target - first);
        if (leaves) successors[node].push_back(exit);
        if (!(jumps || leaves) || instruction.guard != kNoSlot) successors[node].push_back(node + 1);
        for (const int next : successors[node]) predecessors[next].push_back(node);
    }

    std::vector<int> postorder, rank(exit + 1, -1), stack{exit};
    std::vector<bool> seen(exit + 1);
    while (!stack.empty()) {
        std::vector<int>& rest = predecessors[stack.back()];
        if (rest.empty()) {
            rank[stack.back()] = static_cast<int>(postorder.size());
            postorder.push_back(stack.back());
            stack.pop_back();
            continue;
        }
        const int node = rest.back();
        rest.pop_back();
        if (!seen[node]) stack.push_back(node);
        seen[node] = true;
    }

    std::vector<int> parent(exit + 1, -1);
    parent[exit] = exit;
    const auto meet = [&](int a, int b) {
        while (a != b) {
            while (rank[a] < rank[b]) a = parent[a];
            while (rank[b] < rank[a]) b = parent[b];
        }
        return a;
    };
    for (bool changed = true; changed;) {
        changed = false;
        for (auto node = postorder.rbegin() + 1; node != postorder.rend(); ++node) {
            int common = -1;
            for (const int next : successors[*node]) {
                if (parent[next] >= 0) common = common < 0 ? next : meet(common, next);
            }
            changed |= parent[*node] != common;
            parent[*node] = common;
        }
    }
    for (int node = 0; node < exit; ++node) {
        if (parent[node] >= 0 && parent[node] != exit) code[first + node].rejoin = first + parent[node];
    }
}

}  // namespace cudasim
