// A graph of complex sums and products in which equal subexpressions are one node.
#pragma once

#include <cstdint>
#include <map>
#include <unordered_map>
#include <vector>

#include "algebra/expression.hpp"

namespace pathwarp {

/// A node or its negative, so that a change of sign costs nothing. Nodes 0 and 1 are those numbers.
struct Ref {
    int node = 0;
    bool negated = false;

    bool is_zero() const { return node == 0; }
    bool is_unit() const { return node == 1; }
    Ref operator-() const { return {node, !is_zero() && !negated}; }
    Ref negated_if(bool condition) const { return condition ? -*this : *this; }
    int code() const { return 2 * node + (negated ? 1 : 0); }
    bool operator==(const Ref& other) const = default;
};

constexpr Ref kZeroRef{0, false};
constexpr Ref kOneRef{1, false};

class Graph {
public:
    enum class Kind { constant, datum, input, sum, product };

    /// Operands come before their users.
    struct Node {
        Kind kind;
        Ref left;
        Ref right;
        /// An input has its number here, and a constant or a datum its place among the values.
        int index;
    };

    Graph();

    Ref constant(const Gaussian& value);
    Ref input(int index);
    Ref add(Ref left, Ref right);
    Ref multiply(Ref left, Ref right);
    /// The expression must outlive the graph.
    Ref insert(const Expression& expression);

    int size() const { return static_cast<int>(nodes_.size()); }
    const Node& operator[](int node) const { return nodes_[node]; }
    bool is_number(Ref ref) const { return nodes_[ref.node].kind <= Kind::datum; }
    bool is_operation(int node) const { return nodes_[node].kind >= Kind::sum; }
    Gaussian value(Ref number) const;

    /// The nodes that `roots` depend on, in ascending order.
    std::vector<int> cone(const std::vector<Ref>& roots) const;

private:
    Ref push(Node node);
    Ref datum(Gaussian value);
    Ref operation(Kind kind, Ref left, Ref right);
    Ref power(Ref base, int exponent);

    std::vector<Node> nodes_;
    std::vector<Gaussian> values_;
    std::map<std::pair<Rational, Rational>, Ref> constants_;
    std::map<int, Ref> inputs_;
    std::unordered_map<std::uint64_t, Ref> operations_;
    std::unordered_map<const void*, Ref> inserted_;
};

}  // namespace pathwarp
