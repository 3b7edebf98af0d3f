// The regular rows have independent gradients, so they define a smooth variety with the free unknowns as its
// coordinates. The other rows have no slope on it. Take a curve x + a_1 t + a_2 t^2 + ... on that variety, along which
// the free unknowns move in a random direction. Its other coefficients are new unknowns, which the regular rows' Taylor
// coefficients determine. Those of the other rows vanish up to their order of contact, and the last of them has a
// slope.
#include "solve/deflation.hpp"

#include <algorithm>
#include <numeric>

#include "algebra/limits.hpp"
#include "runtime/random.hpp"
#include "solve/derivatives_at.hpp"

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

using LongReal = BigFloat<1024>;

bool is_for_doubles(const RankRule& rule) { return rule.bits <= std::numeric_limits<double>::digits; }

template <class Real>
Row<Real> rounded_point(const ExactPoint& point) {
    Row<Real> rounded;
    std::ranges::transform(point, std::back_inserter(rounded), from_gaussian<Real>);
    return rounded;
}

/// Gives -A^-1 B. A singular A leaves some rows zero.
template <class Real>
std::vector<Row<Real>> solve_for_zero(std::vector<Row<Real>> matrix, const std::vector<Row<Real>>& sides) {
    const std::size_t count = matrix.size();
    for (std::size_t i = 0; i < count; ++i) matrix[i].insert(matrix[i].end(), sides[i].begin(), sides[i].end());
    const Pivots<Real> pivots = reduce_rows(matrix, count, Real(0.0));
    std::vector<Row<Real>> solution(count, Row<Real>(sides.front().size()));
    for (std::size_t r = 0; r < pivots.columns.size(); ++r) {
        std::transform(matrix[r].begin() + count, matrix[r].end(), solution[pivots.columns[r]].begin(),
                       [](const Complex<Real>& x) { return Complex<Real>{} - x; });
    }
    return solution;
}

/// Appends the next unknowns, in which the rows are linear, and gives their matrix.
template <class Real>
std::vector<Row<Real>> append_unknowns(const Graph& graph, const std::vector<Ref>& rows, Row<Real>& point) {
    const std::size_t first = point.size();
    point.resize(first + rows.size());
    std::vector<Row<Real>> directions(point.size(), Row<Real>(rows.size()));
    for (std::size_t j = 0; j < rows.size(); ++j) directions[first + j][j].re = 1.0;
    Linearization<Real> linear = derivatives_at(graph, rows, point, directions, 0);
    std::vector<Row<Real>> values;
    for (const Complex<Real>& value : linear.values) values.push_back({value});
    std::ranges::transform(solve_for_zero(linear.slopes, values), point.begin() + first,
                           [](const auto& row) { return row.front(); });
    return std::move(linear.slopes);
}

template <class Real>
std::optional<ExactPoint> extended_in(const Graph& graph, const std::vector<std::vector<Ref>>& steps,
                                      ExactPoint point) {
    Row<Real> longer = rounded_point<Real>(point);
    for (const std::vector<Ref>& rows : steps) append_unknowns(graph, rows, longer);
    for (const Complex<Real>& x : std::span(longer).subspan(point.size())) {
        if (!std::isfinite(modulus_of(x))) return std::nullopt;
        if constexpr (std::is_same_v<Real, double>) {
            point.emplace_back(Rational(x.re), Rational(x.im));
        } else {
            point.push_back(to_gaussian(x));
        }
    }
    return point;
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
    RankRule rule;
    std::vector<Expression> given;
    Graph graph;
    /// Each list has the rows that determine the next unknowns.
    std::vector<std::vector<Ref>> linear_rows;
};

template <class Real>
class Deflation::Builder {
public:
    Builder(const ExactPoint& point, const std::vector<Expression>& equations, RankRule rule)
        : point_(rounded_point<Real>(point)), free_(point.size()), kernel_(point.size(), Row<Real>(point.size())) {
        steps_->rule = rule;
        steps_->given = equations;
        for (const Expression& equation : steps_->given) flat_.push_back(graph_.insert(equation));
        std::iota(free_.begin(), free_.end(), 0);
        for (const int i : free_) kernel_[i][i].re = 1 + modulus_of(point_[i]);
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
        Linearization<Real> linear = derivatives_at(graph_, rows, point_, kernel_, std::ldexp(1.0, -steps_->rule.bits));
        for (std::size_t i = 0; i < rows.size(); ++i) {
            const double size = linear.term_sizes[i];
            if (!std::isfinite(size)) return false;
            for (Complex<Real>& slope : linear.slopes[i]) slope = slope * Real(std::isnormal(size) ? 1 / size : 0);
        }
        const Pivots<Real> pivots = reduce_rows(linear.slopes, free_.size(), Real(steps_->rule.least_pivot));
        flat_.resize(first);
        for (std::size_t i = 0; i < rows.size(); ++i)
            (std::ranges::count(pivots.rows, i) > 0 ? regular_ : flat_).push_back(rows[i]);

        std::vector<int> still_free;
        std::vector<Row<Real>> kernel(kernel_.size());
        for (std::size_t j = 0; j < free_.size(); ++j) {
            if (std::ranges::count(pivots.columns, j) > 0) continue;
            still_free.push_back(free_[j]);
            for (std::size_t i = 0; i < kernel.size(); ++i) {
                Complex<Real>& entry = kernel[i].emplace_back(kernel_[i][j]);
                for (std::size_t r = 0; r < pivots.columns.size(); ++r)
                    entry = minus_product(entry, linear.slopes[r][j], kernel_[i][pivots.columns[r]]);
            }
        }
        free_ = std::move(still_free);
        kernel_ = std::move(kernel);
        return !pivots.rows.empty();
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
        std::vector<Row<Real>> matrix = append_unknowns(graph_, rows, point_);
        kernel_.resize(point_.size(), Row<Real>(free_.size()));
        std::ranges::move(solve_for_zero(std::move(matrix), derivatives_at(graph_, rows, point_, kernel_, 0).slopes),
                          kernel_.end() - std::ssize(rows));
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
    Row<Real> point_;
    Random random_{1};
    std::vector<Ref> regular_;
    std::vector<Ref> flat_;
    std::vector<int> free_;
    /// Column j is the tangent of the regular rows' variety along which only the unknown free_[j] of the free ones
    /// moves.
    std::vector<Row<Real>> kernel_;
};

std::optional<Deflation> Deflation::at(const ExactPoint& point, const std::vector<Expression>& equations,
                                       RankRule rule) {
    return is_for_doubles(rule) ? Builder<double>(point, equations, rule).run()
                                : Builder<LongReal>(point, equations, rule).run();
}

std::optional<ExactPoint> Deflation::extended(ExactPoint point) const {
    const auto extend = is_for_doubles(steps_->rule) ? extended_in<double> : extended_in<LongReal>;
    return extend(steps_->graph, steps_->linear_rows, std::move(point));
}

}  // namespace pathwarp
