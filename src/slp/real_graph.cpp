#include "slp/real_graph.hpp"

#include <algorithm>

namespace pathwarp {

RealGraph::RealGraph(const Graph& graph, const std::vector<Ref>& outputs, const Homotopy& homotopy, bool complex_time)
    : lowered_(graph.size()) {
    operations_.reserve(4 * lowered_.size());
    constant(0);
    constant(1);
    const std::vector<int> cone = graph.cone(outputs);
    std::vector<int> uses(graph.size());
    for (const Ref output : outputs) ++uses[output.node];
    for (const int index : cone) {
        if (!graph.is_operation(index)) continue;
        ++uses[graph[index].left.node];
        ++uses[graph[index].right.node];
    }
    // A product that gets fused is lowered on its own as well; nothing reads that copy, so it is never scheduled.
    for (const int index : cone) {
        const Graph::Node& node = graph[index];
        Pair& result = lowered_[index];
        switch (node.kind) {
            case Graph::Kind::constant: {
                const Gaussian& value = graph.value(index);
                result = {constant(value.re), constant(value.im)};
                break;
            }
            case Graph::Kind::datum: {
                const Gaussian& value = graph.value(index);
                result = {datum(value.re), value.is_real() ? kZeroRef : datum(value.im)};
                break;
            }
            case Graph::Kind::input: result = lower_input(node.index, homotopy, complex_time); break;
            case Graph::Kind::sum: result = lower_sum(graph, node, uses); break;
            case Graph::Kind::product: result = multiply_add(lowered(node.left), lowered(node.right), {}); break;
        }
    }
}

RealGraph::Pair RealGraph::lowered(Ref ref) const {
    const Pair& pair = lowered_[ref.node];
    return {pair.re.negated_if(ref.negated), pair.im.negated_if(ref.negated)};
}

Ref RealGraph::push(Node node) {
    nodes_.push_back(node);
    return {static_cast<int>(nodes_.size()) - 1, false};
}

Ref RealGraph::datum(const Rational& value) {
    values_.push_back(value);
    return push({Kind::constant, Opcode::copy, {static_cast<int>(values_.size()) - 1}});
}

Ref RealGraph::constant(const Rational& value) {
    if (value < 0) return -constant(-value);
    const auto [place, is_new] = constants_.try_emplace(value);
    if (is_new) place->second = datum(value);
    return place->second;
}

Ref RealGraph::input(int index) {
    const auto [place, is_new] = inputs_.try_emplace(index);
    if (is_new) place->second = push({Kind::input, Opcode::copy, {index}});
    return place->second;
}

std::size_t RealGraph::OperationHash::operator()(const Operation& operation) const noexcept {
    std::size_t hash = 0;
    for (const int part : operation) hash = hash * 1'000'003 + part;
    return hash;
}

Ref RealGraph::operation(Opcode opcode, int a, int b, int c) {
    const auto [place, is_new] = operations_.try_emplace({static_cast<int>(opcode), a, b, c});
    if (is_new) place->second = push({Kind::operation, opcode, {a, b, c}});
    return place->second;
}

Ref RealGraph::add(Ref left, Ref right) {
    if (left.is_zero()) return right;
    if (right.is_zero()) return left;
    if (left.negated == right.negated) {
        const auto [a, b] = std::minmax(left.node, right.node);
        return operation(Opcode::add, a, b, a).negated_if(left.negated);
    }
    if (left.negated) std::swap(left, right);
    return operation(Opcode::subtract, left.node, right.node, left.node);
}

Ref RealGraph::multiply_add(Ref left, Ref right, Ref addend) {
    const bool negative = left.negated != right.negated;
    const auto [a, b] = std::minmax(left.node, right.node);
    if (a == kZeroRef.node) return addend;
    if (a == kOneRef.node) return add(Ref{b, negative}, addend);
    if (addend.is_zero()) return operation(Opcode::multiply, a, b, a).negated_if(negative);
    const Opcode opcode = negative == addend.negated ? Opcode::multiply_add : Opcode::multiply_subtract;
    return operation(opcode, a, b, addend.node).negated_if(addend.negated);
}

RealGraph::Pair RealGraph::multiply_add(Pair left, Pair right, Pair addend) {
    return {multiply_add(-left.im, right.im, multiply_add(left.re, right.re, addend.re)),
            multiply_add(left.im, right.re, multiply_add(left.re, right.im, addend.im))};
}

/// exp(-y) as the 128th power of a Taylor polynomial: within 1e-9 of it, and exactly 1 at y = 0.
Ref RealGraph::decay(Ref exponent) {
    constexpr int kSquarings = 7;
    constexpr int kOrder = 4;
    const Ref clamped = operation(Opcode::minimum, exponent.node, constant(64).node, exponent.node);
    for (int k = kOrder - static_cast<int>(decay_series_.size()); k >= 0; --k) {
        decay_series_.push_back(constant(power(Rational(-1, 1 << kSquarings), k) / mpz_class(factorial(mpz_class(k)))));
    }
    Ref result = kZeroRef;
    for (const Ref coefficient : decay_series_) result = multiply_add(result, clamped, coefficient);
    for (int k = 0; k < kSquarings; ++k) result = multiply_add(result, result, kZeroRef);
    return result;
}

RealGraph::Pair RealGraph::lower_input(int index, const Homotopy& homotopy, bool complex_time) {
    const int time = homotopy.size();
    const int count = time + 1 + static_cast<int>(homotopy.parameters.size());
    if (index >= count) return {input(2 * (index - count)), kZeroRef};  // the rate behind a decay
    const Ref re = input(2 * index);
    const ParameterKind kind = index > time                   ? homotopy.parameters[index - time - 1]
                               : index < time || complex_time ? ParameterKind::complex
                                                              : ParameterKind::real;
    if (kind == ParameterKind::decay) return {decay(multiply_add(re, input(2 * time), kZeroRef)), kZeroRef};
    return {re, kind == ParameterKind::complex ? input(2 * index + 1) : kZeroRef};
}

RealGraph::Pair RealGraph::lower_sum(const Graph& graph, const Graph::Node& sum, const std::vector<int>& uses) {
    for (const auto& [term, other] : {std::pair(sum.right, sum.left), std::pair(sum.left, sum.right)}) {
        const Graph::Node& product = graph[term.node];
        if (product.kind != Graph::Kind::product) continue;
        const Pair left = lowered(product.left.negated_if(term.negated));
        const Pair right = lowered(product.right);
        // With a real factor the fused form is as cheap as the sum alone, however often the product is used.
        if (uses[term.node] == 1 || left.im.is_zero() || right.im.is_zero()) {
            return multiply_add(left, right, lowered(other));
        }
    }
    const Pair left = lowered(sum.left);
    const Pair right = lowered(sum.right);
    return {add(left.re, right.re), add(left.im, right.im)};
}

}  // namespace pathwarp
