#include "slp/derivatives_at.hpp"

#include <limits>

namespace pathwarp {
namespace {

/// The errors are in units of the precision of doubles.
struct Magnitudes {
    double value = 0;
    double slope = 0;
    double value_error = 0;
    double slope_error = 0;
};

Magnitudes errors_of_product(const Magnitudes& a, const Magnitudes& b) {
    constexpr double kUnit = std::numeric_limits<double>::epsilon();
    const double most_a = a.value + kUnit * a.value_error;
    const double most_b = b.value + kUnit * b.value_error;
    return {.value_error = most_a * b.value_error + a.value_error * b.value,
            .slope_error =
                most_a * b.slope_error + a.value_error * b.slope + most_b * a.slope_error + b.value_error * a.slope};
}

}  // namespace

Linearization derivatives_at(const Graph& graph, const std::vector<Ref>& nodes, const Point& point,
                             const Eigen::MatrixXcd& directions) {
    const Eigen::Index width = directions.cols();
    Point values(graph.size());
    Eigen::MatrixXcd slopes = Eigen::MatrixXcd::Zero(width, graph.size());
    std::vector<Magnitudes> sizes(graph.size());
    for (const int k : graph.cone(nodes)) {
        const auto [kind, left, right, index] = graph[k];
        const double sign = right.negated ? -1 : 1;
        const Magnitudes& a = sizes[left.node];
        const Magnitudes& b = sizes[right.node];
        Magnitudes& own = sizes[k];
        if (kind == Graph::Kind::input) {
            values[k] = point[index];
            slopes.col(k) = directions.row(index).transpose();
            own = {.value_error = 1, .slope_error = 1};
        } else if (kind == Graph::Kind::sum) {
            values[k] = values[left.node] + sign * values[right.node];
            slopes.col(k) = slopes.col(left.node) + sign * slopes.col(right.node);
            own = {.value_error = a.value_error + b.value_error, .slope_error = a.slope_error + b.slope_error};
        } else if (kind == Graph::Kind::product) {
            values[k] = values[left.node] * values[right.node];
            slopes.col(k) = values[left.node] * slopes.col(right.node) + values[right.node] * slopes.col(left.node);
            own = errors_of_product(a, b);
        } else {
            values[k] = nearest_complex(graph.value(k));
        }
        own.value_error += own.value = std::abs(values[k]);
        own.slope_error += own.slope = slopes.col(k).norm();
    }
    const Eigen::Index count = std::ssize(nodes);
    Linearization result{Eigen::VectorXcd(count), Eigen::MatrixXcd(count, width), Eigen::VectorXd(count)};
    for (Eigen::Index i = 0; i < count; ++i) {
        const double sign = nodes[i].negated ? -1 : 1;
        result.values(i) = sign * values[nodes[i].node];
        result.slopes.row(i) = sign * slopes.col(nodes[i].node).transpose();
        result.term_sizes(i) = sizes[nodes[i].node].slope_error;
    }
    return result;
}

}  // namespace pathwarp
