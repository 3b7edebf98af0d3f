#include "family/first_roots.hpp"

#include <Eigen/LU>

#include "slp/differentiate.hpp"

namespace pathwarp {
namespace {

struct FirstRootTuning {
    /// Newton's method gets this many steps. More let it converge from more starts, and are lost on the others.
    static constexpr int kMostSteps = 50;
    /// A step changes no number by more than this share of its size. Longer steps wander off more often.
    static constexpr double kLongestStep = 0.7;
    /// It has converged once a step is below this, and below the second number times the one before.
    static constexpr double kAccuracy = 1e-9;
    static constexpr double kQuadraticGain = 1e-2;
    /// The unknowns move more freely than the parameters by 2 to a power between these. With less freedom more
    /// starts converge, and with more they reach small orbits more often.
    static constexpr double kLeastBiasBits = -3;
    static constexpr double kMostBiasBits = 9;
    /// The unknowns start at a size within 2 to this power of 1. A wider range reaches orbits of other sizes, and
    /// fails more often.
    static constexpr double kMostSizeBits = 2;
    /// A root passes for singular if the reciprocal of its condition number is below this.
    static constexpr double kSingular = 1e-9;
};

double draw_factor(double least_bits, double most_bits, Random& random) {
    return std::exp2(std::lerp(least_bits, most_bits, random.uniform()));
}

}  // namespace

struct FirstRootFinder::Linearisation {
    Eigen::VectorXcd values;
    Eigen::MatrixXcd slopes;
};

FirstRootFinder::FirstRootFinder(const ScaledFamily& family) : unknowns_(family.system().size()), units_(unknowns_, 1) {
    units_.insert(units_.end(), family.magnitudes().begin(), family.magnitudes().end());
    const Seeds seeds = [](int input) { return Gradient{{input, kOneRef}}; };
    std::vector<Ref> outputs;
    for (const Expression& form : family.forms()) {
        outputs.push_back(values_.emplace_back(graph_.insert(form)));
        const Gradient gradient = differentiate_backward(graph_, values_.back(), seeds);
        for (const auto& slope : slopes_.emplace_back(gradient.begin(), gradient.end()))
            outputs.push_back(slope.second);
    }
    needed_nodes_ = graph_.cone(outputs);
    numbers_.resize(graph_.size());
    for (const int node : needed_nodes_) {
        if (graph_.is_number({node})) numbers_[node] = nearest_complex(graph_.value(node));
    }
}

FirstRootFinder::Linearisation FirstRootFinder::linearise(const Point& point) const {
    Point numbers = numbers_;
    const auto value_of = [&](Ref ref) { return ref.negated ? -numbers[ref.node] : numbers[ref.node]; };
    for (const int index : needed_nodes_) {
        const Graph::Node& node = graph_[index];
        if (node.kind == Graph::Kind::input) numbers[index] = point[node.index];
        if (node.kind == Graph::Kind::sum) numbers[index] = value_of(node.left) + value_of(node.right);
        if (node.kind == Graph::Kind::product) numbers[index] = value_of(node.left) * value_of(node.right);
    }
    Linearisation linear{Eigen::VectorXcd(unknowns_), Eigen::MatrixXcd::Zero(unknowns_, std::ssize(point))};
    for (int i = 0; i < unknowns_; ++i) {
        linear.values(i) = value_of(values_[i]);
        for (const auto& [j, slope] : slopes_[i]) linear.slopes(i, j) = value_of(slope);
    }
    return linear;
}

std::optional<RootOfInstance> FirstRootFinder::find(Random random) const {
    const double bias = draw_factor(FirstRootTuning::kLeastBiasBits, FirstRootTuning::kMostBiasBits, random);
    const double size = draw_factor(-FirstRootTuning::kMostSizeBits, FirstRootTuning::kMostSizeBits, random);
    Point point;
    for (int j = 0; j < std::ssize(units_); ++j)
        point.push_back(random.unit() * (0.5 + random.uniform()) * (j < unknowns_ ? size : units_[j]));
    std::vector<double> sizes(point.size());
    const auto freedom = [&](int j) { return j < unknowns_ ? bias : 1; };
    double last_length = 1;
    for (int count = 0; count < FirstRootTuning::kMostSteps; ++count) {
        auto [values, slopes] = linearise(point);
        for (int j = 0; j < std::ssize(point); ++j) {
            sizes[j] = j < unknowns_ ? std::sqrt(1 + std::norm(point[j])) : units_[j];
            slopes.col(j) *= sizes[j] * freedom(j);
        }
        for (int i = 0; i < unknowns_; ++i) {
            const double weight = 1 / slopes.row(i).norm();
            slopes.row(i) *= weight;
            values(i) *= weight;
        }
        // The shortest solution of J d = F is d = J* (J J*)^-1 F.
        const Eigen::MatrixXcd adjoint = slopes.adjoint();
        const Eigen::MatrixXcd gram = slopes * adjoint;
        Eigen::VectorXcd step = adjoint * gram.partialPivLu().solve(values);
        step.head(unknowns_) *= bias;
        const double length = std::sqrt(step.cwiseAbs2().maxCoeff());
        if (!std::isfinite(step.squaredNorm())) break;
        const double share = std::min(1.0, FirstRootTuning::kLongestStep / length);
        for (int j = 0; j < std::ssize(point); ++j) point[j] -= share * sizes[j] * step(j);
        if (length >= FirstRootTuning::kAccuracy) {
            last_length = length;
            continue;
        }
        const Eigen::MatrixXcd jacobian = slopes.leftCols(unknowns_);
        if (!(length < FirstRootTuning::kQuadraticGain * last_length &&
              jacobian.partialPivLu().rcond() > FirstRootTuning::kSingular))
            break;
        return RootOfInstance{{point.begin(), point.begin() + unknowns_}, {point.begin() + unknowns_, point.end()}};
    }
    return std::nullopt;
}

}  // namespace pathwarp
