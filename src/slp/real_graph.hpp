// The real operations behind a complex graph, with products fused into the sums that use them.
#pragma once

#include <array>

#include "slp/graph.hpp"
#include "slp/homotopy.hpp"
#include "slp/instruction.hpp"

namespace pathwarp {

class RealGraph {
public:
    enum class Kind { constant, input, operation };

    struct Node {
        Kind kind;
        Opcode opcode;
        /// An operation lists its nodes here. A constant or an input has its index in the first place.
        std::array<int, 3> operands;
    };

    struct Pair {
        Ref re;
        Ref im;
    };

    /// Lowers the nodes that `outputs` need. Input k of `graph` is read from the real inputs 2k and 2k + 1.
    RealGraph(const Graph& graph, const std::vector<Ref>& outputs, const Homotopy& homotopy, bool complex_time);

    const std::vector<Node>& nodes() const { return nodes_; }
    std::size_t constant_count() const { return values_.size(); }
    const Rational& constant_value(int node) const { return values_[nodes_[node].operands[0]]; }
    Pair lowered(Ref ref) const;

private:
    using Operation = std::array<int, 4>;
    struct OperationHash {
        std::size_t operator()(const Operation& operation) const noexcept;
    };

    Ref push(Node node);
    Ref datum(const Rational& value);
    Ref constant(const Rational& value);
    Ref input(int index);
    Ref operation(Opcode opcode, int a, int b, int c);
    Ref add(Ref left, Ref right);
    Ref multiply_add(Ref left, Ref right, Ref addend);
    Pair multiply_add(Pair left, Pair right, Pair addend);
    Ref decay(Ref exponent);
    Pair lower_input(int index, const Homotopy& homotopy, bool complex_time);
    Pair lower_sum(const Graph& graph, const Graph::Node& sum, const std::vector<int>& uses);

    std::pmr::monotonic_buffer_resource arena_;
    std::vector<Node> nodes_;
    std::pmr::deque<Rational> values_{&arena_};
    std::pmr::map<Rational, Ref> constants_{&arena_};
    std::pmr::map<int, Ref> inputs_{&arena_};
    std::pmr::unordered_map<Operation, Ref, OperationHash> operations_{&arena_};
    std::vector<Pair> lowered_;
    /// The Taylor coefficients of a decay are made on first use, the highest first.
    std::vector<Ref> decay_series_;
};

}  // namespace pathwarp
