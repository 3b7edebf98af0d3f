// Evaluates a graph in any precision, with its derivatives in some directions and the scale of their errors.
#pragma once

#include <cmath>

#include "endgame/precision.hpp"
#include "endgame/row_reduction.hpp"
#include "slp/graph.hpp"

namespace pathwarp {

/// There is an entry for each node that was asked for.
template <class Real>
struct Linearization {
    Row<Real> values;
    std::vector<Row<Real>> slopes;
    /// A node's slopes are off by about this times the error e, if each input is right to e (1 + |x_i|).
    std::vector<double> term_sizes;
};

/// The errors are in units of that of the inputs.
struct Magnitudes {
    static Magnitudes of_product(const Magnitudes& a, const Magnitudes& b, double input_error) {
        const double most_a = a.value + input_error * a.value_error;
        const double most_b = b.value + input_error * b.value_error;
        return {.value_error = most_a * b.value_error + a.value_error * b.value,
                .slope_error = most_a * b.slope_error + a.value_error * b.slope + most_b * a.slope_error +
                               b.value_error * a.slope};
    }

    double value = 0;
    double slope = 0;
    double value_error = 0;
    double slope_error = 0;
};

template <class Real>
double modulus_of(const Complex<Real>& x) {
    return std::hypot(to_double(x.re), to_double(x.im));
}

/// Row i of `directions` has the derivatives of input i.
template <class Real>
Linearization<Real> derivatives_at(const Graph& graph, const std::vector<Ref>& nodes, const Row<Real>& point,
                                   const std::vector<Row<Real>>& directions, double input_error) {
    const std::size_t width = directions.front().size();
    const auto with_sign = [](Ref ref, const Complex<Real>& x) { return ref.negated ? Complex<Real>{} - x : x; };
    Row<Real> values(graph.size());
    // The slopes of a node are empty if they are all zero.
    std::vector<Row<Real>> slopes(graph.size());
    std::vector<Magnitudes> sizes(graph.size());
    const auto add_slopes = [&](Row<Real>& sum, Ref ref, const auto& term) {
        if (slopes[ref.node].empty()) return;
        sum.resize(width);
        for (std::size_t j = 0; j < width; ++j) sum[j] = sum[j] + term(with_sign(ref, slopes[ref.node][j]));
    };
    for (const int k : graph.cone(nodes)) {
        const auto [kind, left, right, index] = graph[k];
        const Complex<Real> a = values[left.node];
        const Complex<Real> b = with_sign(right, values[right.node]);
        Magnitudes& own = sizes[k];
        if (kind == Graph::Kind::input) {
            values[k] = point[index];
            const auto is_zero = [](const Complex<Real>& x) { return !(norm(x) > Real(0.0)); };
            if (!std::ranges::all_of(directions[index], is_zero)) slopes[k] = directions[index];
            own = {.value_error = 1, .slope_error = 1};
        } else if (kind == Graph::Kind::sum) {
            values[k] = a + b;
            for (const Ref term : {left, right}) add_slopes(slopes[k], term, std::identity());
            own = {.value_error = sizes[left.node].value_error + sizes[right.node].value_error,
                   .slope_error = sizes[left.node].slope_error + sizes[right.node].slope_error};
        } else if (kind == Graph::Kind::product) {
            values[k] = a * b;
            add_slopes(slopes[k], left, [&](const Complex<Real>& slope) { return slope * b; });
            add_slopes(slopes[k], right, [&](const Complex<Real>& slope) { return slope * a; });
            own = Magnitudes::of_product(sizes[left.node], sizes[right.node], input_error);
        } else {
            values[k] = from_gaussian<Real>(graph.value(k));
        }
        for (const Complex<Real>& slope : slopes[k])
            own.slope = std::max({own.slope, std::abs(to_double(slope.re)), std::abs(to_double(slope.im))});
        own.value_error += own.value = modulus_of(values[k]);
        own.slope_error += own.slope;
    }
    Linearization<Real> result;
    for (const Ref node : nodes) {
        result.values.push_back(with_sign(node, values[node.node]));
        add_slopes(result.slopes.emplace_back(width), node, std::identity());
        result.term_sizes.push_back(sizes[node.node].slope_error);
    }
    return result;
}

}  // namespace pathwarp
