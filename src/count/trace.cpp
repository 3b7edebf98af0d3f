#include "count/trace.hpp"

#include <algorithm>
#include <unordered_set>

namespace pathwarp {

void Trace::give(const ModularPolynomial& polynomial) {
    firsts_[polynomial.coefficients.data()] = values_.size();
    values_.insert(values_.end(), polynomial.coefficients.begin(), polynomial.coefficients.end());
}

std::uint32_t Trace::adopt(const MacaulayMatrix::Row& row) {
    rows_.push_back({row.columns, firsts_.at(row.values)});
    return rows_.size() - 1;
}

/// Gives the row that begins in each column.
std::vector<std::uint32_t> Trace::adopt_reducers(const MacaulayMatrix& matrix) {
    std::vector<std::uint32_t> reducers;
    for (const MacaulayMatrix::Row& row : matrix.reducers()) reducers.push_back(adopt(row));
    reducers.resize(reducers.size() + matrix.standard_monomials().size(), kNoRow);
    width_ = std::max(width_, reducers.size());
    return reducers;
}

/// Gives the row that is left. A monic one cannot be zero, so there is none then.
std::uint32_t Trace::reduce(std::uint32_t source, const std::vector<std::uint32_t>& reducers, bool makes_monic) {
    const PrimeField& field = ring_.field;
    std::vector<std::uint64_t> dense(reducers.size());
    const auto add = [&](const Row& row, std::uint64_t factor) {
        ring_.budget.spend(PriceTuning::kScalar * static_cast<double>(row.columns.size()));
        for (std::size_t k = 0; k < row.columns.size(); ++k)
            dense[row.columns[k]] = add_lazily(dense[row.columns[k]], factor * values_[row.first + k], field.prime());
    };
    add(rows_[source], 1);
    Operation operation{source, {}, static_cast<std::uint32_t>(rows_.size()), makes_monic};
    Row result{{}, values_.size()};
    for (std::uint32_t column = 0; column < dense.size(); ++column) {
        const Residue entry = dense[column] == 0 ? 0 : field.reduce(dense[column]);
        if (entry == 0) continue;
        if (reducers[column] != kNoRow && reducers[column] != source) {
            add(rows_[operation.reducers.emplace_back(reducers[column])], field.negate(entry));
        } else {
            result.columns.push_back(column);
            values_.push_back(entry);
        }
    }
    if (makes_monic) {
        if (result.columns.empty()) return kNoRow;
        const Residue scale = field.inverse(values_[result.first]);
        for (Residue& value : std::span(values_).subspan(result.first)) value = field.multiply(value, scale);
    }
    Budget::require_memory(static_cast<double>(values_.size() * sizeof(RowBlock::Column)));
    rows_.push_back(std::move(result));
    return operations_.emplace_back(std::move(operation)).result;
}

void Trace::record_span(const MacaulayMatrix& matrix, std::span<const ModularPolynomial> rows) {
    if (rows.empty()) return;
    std::vector<std::uint32_t> reducers = adopt_reducers(matrix);
    std::vector<std::uint32_t> pivots;
    // A dividend that begins in a late column needs few reducers.
    std::vector<std::uint32_t> dividends;
    for (const MacaulayMatrix::Row& dividend : matrix.dividends()) dividends.push_back(adopt(dividend));
    std::ranges::stable_sort(dividends, std::greater(), [&](std::uint32_t row) { return rows_[row].columns.front(); });
    for (const std::uint32_t dividend : dividends) {
        if (pivots.size() == rows.size()) break;
        const std::uint32_t row = reduce(dividend, reducers, true);
        if (row != kNoRow) reducers[pivots.emplace_back(rows_[row].columns.front())] = row;
    }
    std::sort(pivots.begin(), pivots.end());
    for (std::size_t k = pivots.size(); k-- > 0;) {
        std::uint32_t& row = reducers[pivots[k]];
        row = reduce(row, reducers, false);
        firsts_[rows[k].coefficients.data()] = rows_[row].first;
        // Only random combinations that stopped too soon can have given other rows.
        if (!std::ranges::equal(rows[k].coefficients, std::span(values_).subspan(rows_[row].first)))
            throw Budget::Exhausted();
    }
}

std::vector<Trace::Row> Trace::record_remainders(const MacaulayMatrix& matrix) {
    const std::vector<std::uint32_t> reducers = adopt_reducers(matrix);
    std::vector<Row> remainders;
    for (const MacaulayMatrix::Row& dividend : matrix.dividends()) {
        const std::uint32_t row = reduce(adopt(dividend), reducers, false);
        operations_.back().is_needed = true;
        for (std::uint32_t& column : remainders.emplace_back(rows_[row]).columns) column -= matrix.reducers().size();
    }
    return remainders;
}

void Trace::finish() {
    std::unordered_set<std::size_t> needed;
    for (auto operation = operations_.rbegin(); operation != operations_.rend(); ++operation) {
        operation->is_needed = operation->is_needed || needed.contains(rows_[operation->result].first);
        if (!operation->is_needed) continue;
        needed.insert(rows_[operation->source].first);
        cost_ += 2 * PriceTuning::kScalar * static_cast<double>(rows_[operation->result].columns.size());
        for (const std::uint32_t reducer : operation->reducers) {
            needed.insert(rows_[reducer].first);
            cost_ += static_cast<double>(rows_[reducer].columns.size()) / 2 + PriceTuning::kScalar;
        }
    }
    std::erase_if(operations_, [](const Operation& operation) { return !operation.is_needed; });
}

std::array<bool, RowBlock::kRows> Trace::replay(std::span<const PrimeField> fields, Numbers& numbers,
                                                Budget& budget) const {
    budget.spend(RowBlock::kRows * cost_);
    numbers.resize(values_.size());
    std::array<bool, RowBlock::kRows> is_lucky = {};
    is_lucky.fill(true);
    RowBlock::Column ones = {};
    ones.fill(1);
    RowBlock block(fields, width_);
    for (const Operation& operation : operations_) {
        const Row& source = rows_[operation.source];
        block.add_each(ones, source.columns, &numbers[source.first]);
        for (const std::uint32_t place : operation.reducers) {
            const Row& reducer = rows_[place];
            block.add_each(block.take_negated(reducer.columns.front()), std::span(reducer.columns).subspan(1),
                           &numbers[reducer.first] + 1);
        }
        const Row& result = rows_[operation.result];
        const std::span entries(numbers.data() + result.first, result.columns.size());
        for (std::size_t k = 0; k < entries.size(); ++k) entries[k] = block.take(result.columns[k]);
        // The block's other columns are zero modulo their primes, so they need not be cleared.
        for (std::size_t r = 0; r < RowBlock::kRows && operation.makes_monic; ++r) {
            is_lucky[r] = is_lucky[r] && entries[0][r] != 0;
            const PrimeField field = fields[r];
            const Residue scale = is_lucky[r] ? field.inverse(entries[0][r]) : 0;
            for (RowBlock::Column& entry : entries) entry[r] = field.multiply(entry[r], scale);
        }
    }
    return is_lucky;
}

}  // namespace pathwarp
