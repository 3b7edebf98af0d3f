#include "witness/box_slices.hpp"

#include <Eigen/LU>
#include <Eigen/QR>
#include <algorithm>
#include <numeric>

namespace pathwarp {
namespace {

struct BoxSliceTuning {
    /// The slice misses the centre by this share of the radius, so that every end is regular, even where the centre is
    /// singular on the component. A smaller share takes more precision there.
    static constexpr double kMiss = 1.0 / 64;
    /// An orthogonal slice is tilted at random by about this angle, so that it is in general position.
    static constexpr double kTilt = 0.1;
};

/// Gives rows with the same span that are far from parallel, whatever the sizes of their entries.
Eigen::MatrixXcd echelon_form(const Eigen::MatrixXcd& rows) {
    const Eigen::FullPivLU<Eigen::MatrixXcd> factors(rows);
    const Eigen::MatrixXcd upper = factors.matrixLU().triangularView<Eigen::Upper>();
    return upper.diagonal().cwiseInverse().asDiagonal() * upper * factors.permutationQ().inverse();
}

}  // namespace

Homotopy homotopy_to_any_slice(const WitnessSet& set, int unknowns) {
    Homotopy homotopy(set.homotopy->size());
    homotopy.equations = set.homotopy->equations;
    const Expression gamma = homotopy.add_parameter(ParameterKind::complex);
    auto next = homotopy.equations.end() - set.slice.dimension();
    for (int j = 0; j < set.slice.dimension(); ++j) {
        std::vector<Expression> terms;
        terms.reserve(unknowns);
        for (int i = 0; i < unknowns; ++i)
            terms.push_back(homotopy.add_parameter(ParameterKind::complex) * Expression::variable(i));
        const Expression target = Expression::sum(std::move(terms)) - homotopy.add_parameter(ParameterKind::complex);
        *next++ = homotopy.blend(gamma * set.slice.hyperplane(j).form, target);
    }
    return homotopy;
}

/// Each hyperplane leads with another of the narrowest coordinates, which keeps them far from parallel.
std::vector<Point> random_rows(const Box& box, int dimension, Random& random) {
    std::vector<std::size_t> order(box.centre.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return box.radii[i]; });
    std::vector<Point> rows;
    for (const std::size_t lead : std::span(order).first(dimension)) {
        Point& row = rows.emplace_back(order.size());
        row[lead] = random.unit();
        for (const std::size_t i : std::span(order).subspan(dimension))
            row[i] = box.radii[lead] / box.radii[i] * nearest_complex(random_number(random));
    }
    return rows;
}

ExactPoint parameters_through(const Box& box, const std::vector<Point>& rows, Random& random) {
    ExactPoint values{0};
    double distance = 1;
    for (const Point& row : rows) {
        double reach = 0;
        for (std::size_t i = 0; i < row.size(); ++i) reach = std::max(reach, std::abs(row[i]) * box.radii[i]);
        Gaussian offset(BoxSliceTuning::kMiss * reach * random.unit());
        for (std::size_t i = 0; i < row.size(); ++i) offset += values.emplace_back(row[i]) * Gaussian(box.centre[i]);
        distance = std::max(distance, std::abs(nearest_complex(values.emplace_back(offset))));
    }
    // With this modulus of gamma, the offsets of a far slice grow evenly in the depth. Its angle chooses the way.
    values.front() = Gaussian(std::polar(distance, 2 * random.uniform() - 1));
    return values;
}

std::vector<Point> orthogonal_rows(const Box& box, int dimension, const Eigen::MatrixXcd& jacobian, Random& random) {
    const Eigen::Index unknowns = std::ssize(box.radii);
    const Eigen::VectorXd weights = Eigen::Map<const Eigen::VectorXd>(box.radii.data(), unknowns).cwiseInverse();
    // The tangents are the derivatives of the point in the offsets.
    const Eigen::MatrixXcd inverse = jacobian.partialPivLu().inverse();
    const Eigen::MatrixXcd tangents =
        (weights / weights.maxCoeff()).asDiagonal() * inverse.topRightCorner(unknowns, dimension);
    Eigen::MatrixXcd basis = tangents.householderQr().householderQ() * Eigen::MatrixXcd::Identity(unknowns, dimension);
    for (std::complex<double>& entry : basis.reshaped())
        entry += BoxSliceTuning::kTilt / std::sqrt(unknowns) * random.unit();
    const Eigen::MatrixXcd matrix = echelon_form(basis.adjoint() * weights.asDiagonal());
    if (!matrix.allFinite()) return {};
    std::vector<Point> rows;
    for (const auto& row : matrix.rowwise()) rows.emplace_back(row.begin(), row.end());
    return rows;
}

}  // namespace pathwarp
