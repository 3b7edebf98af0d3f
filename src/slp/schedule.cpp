#include "slp/schedule.hpp"

#include <algorithm>

namespace pathwarp {
namespace {

constexpr int kNone = -1;

/// Builds code whose operands are values, each written once, and then maps the values to slots.
class Scheduler {
public:
    Scheduler(const RealGraph& graph, const Layout& layout) : graph_(graph), value_of_(graph.nodes().size(), kNone) {
        program_.layout = layout;
        program_.constants.reserve(graph.constant_count());
    }

    /// The solver overwrites a row's outputs, perhaps before the next row runs, so no code may read them back.
    void emit_row(const std::vector<Output>& outputs) {
        std::multimap<int, Output> by_node;
        for (const Output& output : outputs) by_node.emplace(output.source.node, output);
        for (const int node : missing_nodes(outputs)) {
            emit_node(node);
            for (auto found = by_node.find(node); found != by_node.end(); found = by_node.find(node)) {
                emit_output(found->second);
                by_node.erase(found);
            }
        }
        for (const auto& entry : by_node) emit_output(entry.second);
        program_.row_ends.push_back(static_cast<int>(program_.code.size()));
    }

    void forget_results() {
        for (std::size_t node = 0; node < value_of_.size(); ++node) {
            if (graph_.nodes()[node].kind == RealGraph::Kind::operation) value_of_[node] = kNone;
        }
    }

    Program finish() {
        Layout& layout = program_.layout;
        layout.constant_count = static_cast<int>(program_.constants.size());
        layout.temporaries = layout.constants + (layout.constant_count + 1) / 2;
        elide_copies();
        assign_slots();
        layout.cell_count = layout.temporaries + (layout.temporary_count + 1) / 2;
        return std::move(program_);
    }

private:
    int new_value(int slot) {
        slot_of_.push_back(slot);
        return static_cast<int>(slot_of_.size()) - 1;
    }

    /// Lists the nodes that the outputs need and that have no value yet. They come in the order of their making, which
    /// keeps the two parts of a complex number together.
    std::vector<int> missing_nodes(const std::vector<Output>& outputs) {
        constexpr int kFound = -2;
        std::vector<int> found;
        const auto visit = [&](int node) {
            if (value_of_[node] != kNone) return;
            value_of_[node] = kFound;
            found.push_back(node);
        };
        for (const Output& output : outputs) visit(output.source.node);
        for (std::size_t next = 0; next < found.size();) {
            const RealGraph::Node& node = graph_.nodes()[found[next++]];
            if (node.kind == RealGraph::Kind::operation)
                std::for_each(node.operands.begin(), node.operands.end(), visit);
        }
        std::sort(found.begin(), found.end());
        return found;
    }

    void emit_node(int index) {
        const RealGraph::Node& node = graph_.nodes()[index];
        const auto [a, b, c] = node.operands;
        if (node.kind == RealGraph::Kind::input) {
            value_of_[index] = new_value(a);
        } else if (node.kind == RealGraph::Kind::constant) {
            value_of_[index] = new_value(2 * program_.layout.constants + static_cast<int>(program_.constants.size()));
            program_.constants.push_back(graph_.constant_value(index));
        } else {
            value_of_[index] = new_value(kNone);
            program_.code.push_back({node.opcode, value_of_[index], value_of_[a], value_of_[b], value_of_[c]});
        }
    }

    void emit_output(const Output& output) {
        const int value = value_of_[output.source.node];
        const Opcode opcode = output.source.negated ? Opcode::negate : Opcode::copy;
        program_.code.push_back({opcode, new_value(output.slot), value, value, value});
    }

    std::vector<int> last_uses() const {
        std::vector<int> last(slot_of_.size(), kNone);
        for (int at = 0; at < std::ssize(program_.code); ++at) {
            const Instruction& instruction = program_.code[at];
            last[instruction.a] = last[instruction.b] = last[instruction.c] = at;
        }
        return last;
    }

    /// A result that is only copied to an output is written there directly.
    void elide_copies() {
        const std::vector<int> last = last_uses();
        std::vector<Instruction> kept;
        auto row_end = program_.row_ends.begin();
        for (int at = 0; at < std::ssize(program_.code); ++at) {
            const Instruction& next = program_.code[at];
            if (next.opcode == Opcode::copy && at > 0 && program_.code[at - 1].result == next.a && last[next.a] == at) {
                kept.back().result = next.result;
            } else {
                kept.push_back(next);
            }
            if (at + 1 == *row_end) *row_end++ = static_cast<int>(kept.size());
        }
        program_.code = std::move(kept);
    }

    void assign_slots() {
        Layout& layout = program_.layout;
        std::vector<int> last = last_uses();
        std::vector<int> free_slots;
        for (int at = 0; at < std::ssize(program_.code); ++at) {
            Instruction& instruction = program_.code[at];
            for (int* operand : {&instruction.a, &instruction.b, &instruction.c}) {
                const int slot = slot_of_[*operand];
                if (slot >= 2 * layout.temporaries && last[*operand] == at) {
                    free_slots.push_back(slot);
                    last[*operand] = kNone;
                }
                *operand = slot;
            }
            int& slot = slot_of_[instruction.result];
            if (slot == kNone) {
                if (free_slots.empty()) free_slots.push_back(2 * layout.temporaries + layout.temporary_count++);
                slot = free_slots.back();
                free_slots.pop_back();
            }
            instruction.result = slot;
        }
    }

    const RealGraph& graph_;
    Program program_;
    /// This gives each node its value, once it has been emitted.
    std::vector<int> value_of_;
    /// This gives each value its slot.
    std::vector<int> slot_of_;
};

}  // namespace

Program schedule(const RealGraph& graph, const std::vector<std::vector<Output>>& rows, Layout layout,
                 bool rows_share_work) {
    Scheduler scheduler(graph, layout);
    for (const std::vector<Output>& row : rows) {
        scheduler.emit_row(row);
        if (!rows_share_work) scheduler.forget_results();
    }
    return scheduler.finish();
}

}  // namespace pathwarp
