// The regular rows have independent gradients, so they define a smooth variety with the free unknowns as its
// coordinates. The other rows have no slope on it. Take a curve x + a_1 t + a_2 t^2 + ... on that variety, along which
// the free unknowns move in a random direction. Its other coefficients are new unknowns, which the regular rows' Taylor
// coefficients determine. Those of the other rows vanish up to their order of contact, and the last of them has a
// slope.
#include "solve/deflation.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <numeric>

#include "algebra/limits.hpp"
#include "runtime/random.hpp"
#include "slp/derivatives_at.hpp"

namespace pathwarp {
namespace {

struct DeflationTuning {
    /// Past these sizes, Newton's method would take longer than other means.
    static constexpr std::size_t kMostUnknowns = limits::kVariables;
    static constexpr int kMostNodes = 200'000;
    static constexpr int kMostOrder = 128;
};

/// The Taylor coefficients in t of some rows along a curve, one order after another.
class Jet {
public:
    Jet(Graph& graph, std::vector<Ref> rows) : graph_(graph), rows_(std::move(rows)), cone_(graph.cone(rows_)) {
        series_.resize(graph.size());
        for (const int node : cone_) series_[node] = {{node, false}};
    }

    /// Takes the next coefficient of each unknown, and gives that of each row.
    std::vector<Ref> extend(const std::vector<Ref>& unknowns) {
        ++order_;
        for (const int node : cone_) {
            const auto [kind, left, right, index] = graph_[node];
            Ref next = kind == Graph::Kind::input ? unknowns[index] : kZeroRef;
            if (kind == Graph::Kind::sum) next = graph_.add(coefficient(left, order_), coefficient(right, order_));
            for (int k = 0; kind == Graph::Kind::product && k <= order_; ++k)
                next = graph_.add(next, graph_.multiply(coefficient(left, k), coefficient(right, order_ - k)));
            series_[node].push_back(next);
        }
        std::vector<Ref> coefficients;
        for (const Ref row : rows_) coefficients.push_back(coefficient(row, order_));
        return coefficients;
    }

private:
    Ref coefficient(Ref ref, int order) const { return series_[ref.node][order].negated_if(ref.negated); }

    Graph& graph_;
    std::vector<Ref> rows_;
    std::vector<int> cone_;
    std::vector<std::vector<Ref>> series_;
    int order_ = 0;
};

/// Appends the next unknowns, in which the rows are linear, and gives the factors of their matrix.
Eigen::PartialPivLU<Eigen::MatrixXcd> append_unknowns(const Graph& graph, const std::vector<Ref>& rows, Point& point) {
    const Eigen::Index count = std::ssize(rows);
    point.resize(point.size() + count);
    Eigen::MatrixXcd directions = Eigen::MatrixXcd::Zero(std::ssize(point), count);
    directions.bottomRows(count).setIdentity();
    const Linearization linear = derivatives_at(graph, rows, point, directions);
    Eigen::PartialPivLU<Eigen::MatrixXcd> factors(linear.slopes);
    const Eigen::VectorXcd solution = factors.solve(-linear.values);
    std::copy(solution.begin(), solution.end(), point.end() - count);
    return factors;
}

std::vector<Expression> as_expressions(const Graph& graph, const std::vector<Ref>& rows) {
    std::vector<Expression> nodes(graph.size(), Expression());
    const auto expression_of = [&](Ref ref) { return ref.negated ? -1 * nodes[ref.node] : nodes[ref.node]; };
    for (const int k : graph.cone(rows)) {
        const auto [kind, left, right, index] = graph[k];
        switch (kind) {
            case Graph::Kind::constant: nodes[k] = graph.value(k); break;
            case Graph::Kind::datum: nodes[k] = Expression::datum(graph.value(k)); break;
            case Graph::Kind::input: nodes[k] = Expression::variable(index); break;
            case Graph::Kind::sum: nodes[k] = expression_of(left) + expression_of(right); break;
            case Graph::Kind::product: nodes[k] = expression_of(left) * expression_of(right); break;
        }
    }
    std::vector<Expression> all;
    std::ranges::transform(rows, std::back_inserter(all), expression_of);
    return all;
}

}  // namespace

struct Deflation::Steps {
    std::vector<Expression> given;
    Graph graph;
    /// Each list has the rows that determine the next unknowns.
    std::vector<std::vector<Ref>> linear_rows;
};

class Deflation::Builder {
public:
    Builder(const Point& point, const std::vector<Expression>& equations, double least_pivot)
        : point_(point), least_pivot_(least_pivot), free_(point.size()) {
        steps_->given = equations;
        for (const Expression& equation : steps_->given) flat_.push_back(graph_.insert(equation));
        std::iota(free_.begin(), free_.end(), 0);
        kernel_ = Eigen::MatrixXcd::Zero(std::ssize(point), std::ssize(point));
        for (const int i : free_) kernel_(i, i) = 1 + std::abs(point[i]);
    }

    std::optional<Deflation> run() {
        const std::vector<Ref> given = flat_;
        promote(0);
        while (!free_.empty()) {
            if (!raise_rank()) return std::nullopt;
        }
        Deflation deflation;
        deflation.equations_ = as_expressions(graph_, regular_);
        for (std::size_t k = 0; k < regular_.size(); ++k) {
            // Of equal equations, the last stands for all.
            const auto place = std::find(given.rbegin(), given.rend(), regular_[k]);
            if (place != given.rend()) deflation.equations_[k] = steps_->given[given.rend() - place - 1];
        }
        deflation.steps_ = steps_;
        return deflation;
    }

private:
    /// Makes regular rows of those flat ones, from `first` on, that have independent slopes. Tells whether any has.
    bool promote(std::size_t first) {
        const std::vector<Ref> rows(flat_.begin() + static_cast<std::ptrdiff_t>(first), flat_.end());
        Linearization linear = derivatives_at(graph_, rows, point_, kernel_);
        for (Eigen::Index i = 0; i < linear.slopes.rows(); ++i) {
            if (linear.term_sizes(i) > 0) linear.slopes.row(i) /= linear.term_sizes(i);
        }
        if (rows.empty() || !linear.slopes.allFinite()) return false;
        const Eigen::FullPivLU<Eigen::MatrixXcd> factors(linear.slopes);
        const Eigen::MatrixXcd& triangles = factors.matrixLU();
        Eigen::Index rank = 0;
        while (rank < triangles.diagonalSize() && std::abs(triangles(rank, rank)) > least_pivot_) ++rank;
        if (rank == 0) return false;

        flat_.resize(first);
        for (Eigen::Index i = 0; i < std::ssize(rows); ++i)
            (factors.permutationP().indices()(i) < rank ? regular_ : flat_).push_back(rows[i]);
        const Eigen::Index left = kernel_.cols() - rank;
        const Eigen::MatrixXcd ordered = kernel_ * factors.permutationQ();
        const Eigen::MatrixXcd shares = triangles.topLeftCorner(rank, rank)
                                            .triangularView<Eigen::Upper>()
                                            .solve(triangles.topRightCorner(rank, left));
        kernel_ = ordered.rightCols(left) - ordered.leftCols(rank) * shares;
        std::vector<int> still_free;
        for (Eigen::Index j = rank; j < ordered.cols(); ++j)
            still_free.push_back(free_[factors.permutationQ().indices()(j)]);
        free_ = std::move(still_free);
        return true;
    }

    /// Gives the curve's coefficients of this order.
    std::vector<Ref> next_coefficients(int unknowns, int order) {
        std::vector<Ref> coefficients(unknowns);
        int next = static_cast<int>(point_.size());
        for (int i = 0; i < unknowns; ++i) {
            if (std::ranges::count(free_, i) == 0) {
                coefficients[i] = graph_.input(next++);
            } else if (order == 1) {
                coefficients[i] = graph_.constant(Rational(std::round(0x1p15 * (1 + random_.uniform())) / 0x1p17));
            }
        }
        return coefficients;
    }

    void add_regular_rows(const std::vector<Ref>& rows) {
        if (rows.empty()) return;
        const Eigen::PartialPivLU<Eigen::MatrixXcd> factors = append_unknowns(graph_, rows, point_);
        const Eigen::Index count = std::ssize(rows);
        kernel_.conservativeResize(std::ssize(point_), Eigen::NoChange);
        kernel_.bottomRows(count).setZero();
        kernel_.bottomRows(count) = factors.solve(-derivatives_at(graph_, rows, point_, kernel_).slopes);
        regular_.insert(regular_.end(), rows.begin(), rows.end());
        steps_->linear_rows.push_back(rows);
    }

    bool raise_rank() {
        const int unknowns = static_cast<int>(point_.size());
        const std::ptrdiff_t rank = std::ssize(regular_);
        std::vector<Ref> rows = regular_;
        rows.insert(rows.end(), flat_.begin(), flat_.end());
        Jet jet(graph_, rows);
        for (int order = 1; order <= DeflationTuning::kMostOrder && !flat_.empty(); ++order) {
            if (point_.size() + rank > DeflationTuning::kMostUnknowns || graph_.size() > DeflationTuning::kMostNodes)
                break;
            rows = jet.extend(next_coefficients(unknowns, order));
            add_regular_rows({rows.begin(), rows.begin() + rank});
            const std::size_t known = flat_.size();
            std::copy_if(rows.begin() + rank, rows.end(), std::back_inserter(flat_),
                         [](Ref row) { return !row.is_zero(); });
            if (promote(known)) return true;
        }
        return false;
    }

    std::shared_ptr<Steps> steps_ = std::make_shared<Steps>();
    Graph& graph_ = steps_->graph;
    Point point_;
    double least_pivot_;
    Random random_{1};
    std::vector<Ref> regular_;
    std::vector<Ref> flat_;
    std::vector<int> free_;
    /// Column j is the tangent of the regular rows' variety along which only the unknown free_[j] of the free ones
    /// moves.
    Eigen::MatrixXcd kernel_;
};

std::optional<Deflation> Deflation::at(const Point& point, const std::vector<Expression>& equations,
                                       double least_pivot) {
    return Builder(point, equations, least_pivot).run();
}

std::optional<Point> Deflation::extended(Point point) const {
    for (const std::vector<Ref>& rows : steps_->linear_rows) append_unknowns(steps_->graph, rows, point);
    const bool is_finite =
        std::ranges::all_of(point, [](std::complex<double> x) { return std::isfinite(std::abs(x)); });
    return is_finite ? std::optional(point) : std::nullopt;
}

}  // namespace pathwarp
