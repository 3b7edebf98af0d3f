// Mourrain's integration method. A functional L of the next order has the derivatives d_k L = sum_j c_kj L_j in the
// basis so far. It exists if those derivatives commute, and belongs to the dual space if it annuls every equation.
// Mourrain, "Isolated points, duality and residues", 1997.
#include "roots/local_dimension.hpp"

#include <algorithm>
#include <optional>

#include "endgame/precision.hpp"
#include "endgame/row_reduction.hpp"

namespace pathwarp {
namespace {

/// Under complete pivoting, the pivots stand in for the singular values. At a root that is accurate to b bits, the
/// errors give pivots near 2^-b where the exact ones are zero. A rank is clear if no pivot lies between these limits.
struct RankTuning {
    /// A pivot below 2^(-share b) is zero. A smaller share forgives more growth of the errors, and overlooks more small
    /// pivots that are real.
    static constexpr double kZeroShare = 0.8;
    /// A pivot above 2^(-share b) is not zero. A larger share asks for more precision less often, and lets errors that
    /// have grown pass for real pivots.
    static constexpr double kNonZeroShare = 0.45;
};

template <class Real>
struct RankGap {
    explicit RankGap(int bits)
        : zero(std::exp2(-RankTuning::kZeroShare * bits)), non_zero(std::exp2(-RankTuning::kNonZeroShare * bits)) {}

    Real zero;
    Real non_zero;
};

template <class Real>
using Series = std::map<Monomial, Complex<Real>>;

/// The Taylor series at the root, in units of 1 + |x_i|, with 1 as its largest coefficient.
template <class Real>
Series<Real> taylor_series(const Polynomial& polynomial, const ExactPoint& root) {
    Series<Real> series;
    for (const auto& [monomial, coefficient] : polynomial.terms()) {
        Monomial padded = monomial;
        padded.resize(root.size());
        series[padded] = from_gaussian<Real>(coefficient);
    }
    for (std::size_t i = 0; i < root.size(); ++i) {
        const Complex<Real> x = from_gaussian<Real>(root[i]);
        const Real unit = sqrt(norm(x)) + 1.0;
        std::vector<Row<Real>> binomials{{{Real(1.0), Real(0.0)}}};  // Row e holds (x + unit h)^e by powers of h.
        Series<Real> shifted;
        for (const auto& [monomial, coefficient] : series) {
            while (std::ssize(binomials) <= monomial[i]) {
                Row<Real> next(binomials.size() + 1);
                for (std::size_t k = 0; k < binomials.size(); ++k) {
                    next[k] = next[k] + binomials.back()[k] * x;
                    next[k + 1] = binomials.back()[k] * unit;
                }
                binomials.push_back(std::move(next));
            }
            for (Monomial lower = monomial; lower[i] >= 0; --lower[i]) {
                shifted[lower] = shifted[lower] + coefficient * binomials[monomial[i]][lower[i]];
            }
        }
        series = std::move(shifted);
    }
    Real largest = 0.0;
    for (const auto& term : series) largest = larger(largest, norm(term.second));
    for (auto& term : series) term.second = term.second * (Real(1.0) / sqrt(largest));
    return series;
}

template <class Real>
class DualSpace {
public:
    explicit DualSpace(const DualSpaceQuery& query) : size_(query.root.size()) {
        for (const Polynomial* equation : query.equations)
            equations_.push_back(taylor_series<Real>(*equation, query.root));
        index_.emplace(Monomial(size_), 0);
        for (const Series<Real>& equation : equations_) {
            for (const auto& term : equation) index_.emplace(term.first, 0);
        }
        for (auto& [monomial, index] : index_) {
            index = parents_.size();
            const std::size_t k =
                std::find_if(monomial.begin(), monomial.end(), [](int e) { return e > 0; }) - monomial.begin();
            Monomial lower = monomial;
            if (k < size_) --lower[k];
            parents_.push_back({k, index_.at(lower)});
        }
        basis_.push_back({{}, Row<Real>(parents_.size())});
        basis_.front().values.front().re = 1.0;
    }

    int dimension() const { return static_cast<int>(basis_.size()); }

    /// Adds the functionals of the next order, if there are any. Returns false if their number is not clear.
    bool grow(const RankGap<Real>& gap) {
        const std::size_t width = basis_.size() * size_;
        std::vector<Row<Real>> rows = conditions();
        std::vector<bool> is_bound(width);
        // The functionals that are known already are ruled out.
        for (const std::size_t column : leading_columns_) {
            is_bound[column] = true;
            for (Row<Real>& row : rows) row[column] = {};
        }
        const Pivots<Real> reduced = reduce_rows(rows, width, gap.zero);
        if (reduced.least_norm && *reduced.least_norm < gap.non_zero * gap.non_zero) return false;
        const std::vector<std::size_t>& pivots = reduced.columns;
        for (const std::size_t column : pivots) is_bound[column] = true;
        const std::size_t before = basis_.size();
        for (std::size_t column = 0; column < width; ++column) {
            if (is_bound[column]) continue;
            Row<Real> derivatives(width);
            derivatives[column].re = 1.0;
            for (std::size_t r = 0; r < pivots.size(); ++r) derivatives[pivots[r]] = rows[r][column] * Real(-1.0);
            leading_columns_.push_back(column);
            basis_.push_back(integrate(std::move(derivatives), before));
        }
        return true;
    }

private:
    struct Functional {
        Row<Real> derivatives;  // Entry j * size + k is c_kj.
        Row<Real> values;       // It has one value on each monomial.
    };
    struct Parent {
        std::size_t variable;
        std::size_t monomial;
    };

    Complex<Real> derivative(std::size_t functional, std::size_t k, std::size_t j) const {
        const Row<Real>& known = basis_[functional].derivatives;
        return j * size_ + k < known.size() ? known[j * size_ + k] : Complex<Real>{};
    }

    Functional integrate(Row<Real> derivatives, std::size_t count) const {
        Row<Real> values(parents_.size());
        for (std::size_t m = 1; m < parents_.size(); ++m) {
            for (std::size_t j = 0; j < count; ++j) {
                values[m] =
                    values[m] + derivatives[j * size_ + parents_[m].variable] * basis_[j].values[parents_[m].monomial];
            }
        }
        return {std::move(derivatives), std::move(values)};
    }

    std::vector<Row<Real>> conditions() const {
        const std::size_t count = basis_.size();
        std::vector<Row<Real>> rows;
        for (const Series<Real>& equation : equations_) {
            Row<Real>& row = rows.emplace_back(count * size_);
            for (const auto& [monomial, coefficient] : equation) {
                const Parent parent = parents_[index_.at(monomial)];
                for (std::size_t j = 0; j < count && parent.variable < size_; ++j) {
                    Complex<Real>& entry = row[j * size_ + parent.variable];
                    entry = entry + coefficient * basis_[j].values[parent.monomial];
                }
            }
        }
        for (std::size_t k = 0; k < size_; ++k) {
            for (std::size_t l = 0; l < k; ++l) append_commutators(k, l, rows);
        }
        return rows;
    }

    void append_commutators(std::size_t k, std::size_t l, std::vector<Row<Real>>& rows) const {
        for (std::size_t m = 0; m * size_ < basis_.back().derivatives.size(); ++m) {
            Row<Real>& row = rows.emplace_back(basis_.size() * size_);
            for (std::size_t j = 0; j < basis_.size(); ++j) {
                row[j * size_ + k] = derivative(j, l, m);
                row[j * size_ + l] = derivative(j, k, m) * Real(-1.0);
            }
        }
    }

    std::size_t size_;
    std::vector<Series<Real>> equations_;
    std::map<Monomial, std::size_t> index_;
    std::vector<Parent> parents_;  // Each monomial is one of its variables times another monomial.
    std::vector<Functional> basis_;
    std::vector<std::size_t> leading_columns_;
};

template <class Real>
DualSpaceSize measure_in(const DualSpaceQuery& query) {
    const RankGap<Real> gap(query.bits);
    DualSpace<Real> space(query);
    for (int known = 0; space.dimension() > known && space.dimension() <= query.bound;) {
        known = space.dimension();
        if (!space.grow(gap)) return {known, false};
    }
    return {space.dimension(), true};
}

}  // namespace

DualSpaceSize measure_dual_space(const DualSpaceQuery& query) {
    return query.bits < kPrecisionBits<dd_real> ? measure_in<dd_real>(query) : measure_in<BigFloat<1024>>(query);
}

}  // namespace pathwarp
