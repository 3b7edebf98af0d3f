#include "slp/graph.hpp"

#include <algorithm>

namespace pathwarp {

Graph::Graph() {
    constant(0);
    constant(1);
}

Ref Graph::push(Node node) {
    nodes_.push_back(node);
    return {size() - 1, false};
}

Ref Graph::constant(const Gaussian& value) {
    if (value.re < 0) return -constant(-value);
    if (const auto found = constants_.find(&value); found != constants_.end()) return found->second;
    const Ref made = datum(value);
    nodes_.back().kind = Kind::constant;
    return constants_[&values_.back()] = made;
}

Ref Graph::datum(const Gaussian& value) {
    values_.push_back(value);
    return push({Kind::datum, {}, {}, static_cast<int>(values_.size()) - 1});
}

Ref Graph::input(int index) {
    const auto [place, is_new] = inputs_.try_emplace(index);
    if (is_new) place->second = push({Kind::input, {}, {}, index});
    return place->second;
}

/// Only the right operand of a sum may be negated.
Ref Graph::operation(Kind kind, Ref left, Ref right) {
    const std::uint64_t key = static_cast<std::uint64_t>(left.code()) << 33U |
                              static_cast<std::uint64_t>(right.code()) << 1U | (kind == Kind::sum ? 1U : 0U);
    const auto [place, is_new] = operations_.try_emplace(key);
    if (!is_new) return place->second;
    if (!is_number(left) || !is_number(right)) return place->second = push({kind, left, right, 0});
    const Gaussian& first = value(left.node);
    const Gaussian& second = value(right.node);
    const Gaussian folded = kind == Kind::product ? first * second : (right.negated ? -second : second) + first;
    const bool has_datum = nodes_[left.node].kind == Kind::datum || nodes_[right.node].kind == Kind::datum;
    return place->second = has_datum ? datum(folded) : constant(folded);
}

Ref Graph::add(Ref left, Ref right) {
    if (left.node > right.node) std::swap(left, right);
    if (left.is_zero()) return right;
    if (left == -right) return kZeroRef;
    if (left == right) return multiply(constant(2), left);
    const bool flip = left.negated;
    return operation(Kind::sum, left.negated_if(flip), right.negated_if(flip)).negated_if(flip);
}

Ref Graph::multiply(Ref left, Ref right) {
    const bool negative = left.negated != right.negated;
    left.negated = right.negated = false;
    if (std::pair(!is_number(left), left.node) > std::pair(!is_number(right), right.node)) std::swap(left, right);
    if (left.is_zero()) return kZeroRef;
    if (left.is_unit()) return right.negated_if(negative);
    const Node inner = nodes_[right.node];
    if (is_number(left) && inner.kind == Kind::product && is_number(inner.left)) {
        return multiply(multiply(left, inner.left), inner.right).negated_if(negative);
    }
    return operation(Kind::product, left, right).negated_if(negative);
}

Ref Graph::power(Ref base, int exponent) {
    if (exponent == 0) return kOneRef;
    // The derivative needs the next lower power, so small powers go one factor at a time.
    if (exponent % 2 == 1 || exponent <= 4) return multiply(power(base, exponent - 1), base);
    const Ref root = power(base, exponent / 2);
    return multiply(root, root);
}

Ref Graph::insert(const Expression& expression) {
    if (const auto found = inserted_.find(expression.identity()); found != inserted_.end()) return found->second;
    Ref result;
    switch (expression.kind()) {
        case Expression::Kind::constant: result = constant(expression.value()); break;
        case Expression::Kind::datum: result = datum(expression.value()); break;
        case Expression::Kind::variable: result = input(expression.index()); break;
        case Expression::Kind::power:
            result = power(insert(expression.operands().front()), expression.exponent());
            break;
        case Expression::Kind::sum:
            for (const Expression& term : expression.operands()) result = add(result, insert(term));
            break;
        case Expression::Kind::product:
            result = kOneRef;
            for (const Expression& factor : expression.operands()) {
                if (!result.is_zero()) result = multiply(result, insert(factor));
            }
            break;
    }
    return inserted_[expression.identity()] = result;
}

std::vector<int> Graph::cone(const std::vector<Ref>& roots) const {
    std::vector<bool> needed(nodes_.size());
    for (const Ref root : roots) needed[root.node] = true;
    std::vector<int> found;
    for (int node = size() - 1; node >= 0; --node) {
        if (!needed[node]) continue;
        found.push_back(node);
        if (is_operation(node)) needed[nodes_[node].left.node] = needed[nodes_[node].right.node] = true;
    }
    std::reverse(found.begin(), found.end());
    return found;
}

}  // namespace pathwarp
