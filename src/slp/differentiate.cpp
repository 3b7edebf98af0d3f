#include "slp/differentiate.hpp"

namespace pathwarp {
namespace {

/// total += factor * part
void accumulate(Graph& graph, Gradient& total, Ref factor, const Gradient& part) {
    for (const auto& [direction, slope] : part) {
        Ref& sum = total[direction];
        sum = graph.add(sum, graph.multiply(factor, slope));
        if (sum.is_zero()) total.erase(direction);
    }
}

/// The derivatives of an operation with respect to the nodes of its two operands.
std::pair<Ref, Ref> partials(const Graph::Node& node) {
    if (node.kind == Graph::Kind::product) return {node.right, node.left};  // a product's operands carry no sign
    return {kOneRef.negated_if(node.left.negated), kOneRef.negated_if(node.right.negated)};
}

}  // namespace

Gradient differentiate_forward(Graph& graph, Ref output, const Seeds& seeds) {
    std::pmr::monotonic_buffer_resource arena;
    std::pmr::unordered_map<int, Gradient> gradients(&arena);
    for (const int index : graph.cone({output})) {
        const Graph::Node node = graph[index];
        Gradient& gradient = gradients[index];
        if (node.kind == Graph::Kind::input) gradient = seeds(node.index);
        if (!graph.is_operation(index)) continue;
        const auto [by_left, by_right] = partials(node);
        accumulate(graph, gradient, by_left, gradients[node.left.node]);
        accumulate(graph, gradient, by_right, gradients[node.right.node]);
    }
    Gradient result;
    accumulate(graph, result, kOneRef.negated_if(output.negated), gradients[output.node]);
    return result;
}

Gradient differentiate_backward(Graph& graph, Ref output, const Seeds& seeds) {
    const std::vector<int> cone = graph.cone({output});
    std::vector<Ref> adjoints(output.node + 1);
    adjoints[output.node] = kOneRef.negated_if(output.negated);
    Gradient result;
    for (auto index = cone.rbegin(); index != cone.rend(); ++index) {
        const Graph::Node node = graph[*index];
        const Ref adjoint = adjoints[*index];
        if (node.kind == Graph::Kind::input) accumulate(graph, result, adjoint, seeds(node.index));
        if (!graph.is_operation(*index)) continue;
        const auto [by_left, by_right] = partials(node);
        for (const auto& [operand, partial] : {std::pair(node.left, by_left), std::pair(node.right, by_right)}) {
            if (graph.is_number(operand)) continue;
            Ref& total = adjoints[operand.node];
            total = graph.add(total, graph.multiply(adjoint, partial));
        }
    }
    return result;
}

}  // namespace pathwarp
