// A graph of complex sums and products in which equal subexpressions are one node.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory_resource>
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
    const Gaussian& value(int node) const { return values_[nodes_[node].index]; }

    /// The nodes that `roots` depend on, in ascending order.
    std::vector<int> cone(const std::vector<Ref>& roots) const;

private:
    struct ByValue {
        bool operator()(const Gaussian* first, const Gaussian* second) const {
            const int order = cmp(first->re, second->re);
            return order != 0 ? order < 0 : first->im < second->im;
        }
    };

    Ref push(Node node);
    Ref datum(const Gaussian& value);
    Ref operation(Kind kind, Ref left, Ref right);
    Ref power(Ref base, int exponent);

    /// Nothing leaves the tables, so their entries need not be freed one by one.
    std::pmr::monotonic_buffer_resource arena_;
    std::vector<Node> nodes_;
    std::pmr::deque<Gaussian> values_{&arena_};
    std::pmr::map<const Gaussian*, Ref, ByValue> constants_{&arena_};
    std::pmr::map<int, Ref> inputs_{&arena_};
    std::pmr::unordered_map<std::uint64_t, Ref> operations_{&arena_};
    std::pmr::unordered_map<const void*, Ref> inserted_{&arena_};
};

}  // namespace pathwarp
