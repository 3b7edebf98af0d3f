#include "count/echelon.hpp"

#include <numeric>

namespace pathwarp {
namespace {

std::vector<std::uint32_t> all_columns(std::size_t width) {
    std::vector<std::uint32_t> columns(width);
    std::iota(columns.begin(), columns.end(), 0);
    return columns;
}

std::span<const Residues> block_from(std::span<const Residues> rows, std::size_t first) {
    return rows.subspan(first, std::min(RowBlock::kRows, rows.size() - first));
}

}  // namespace

Echelon::Echelon(const PrimeField& field, std::size_t width, Budget& budget)
    : field_(field), budget_(budget), columns_(all_columns(width)), block_(field, width), rows_(width) {}

ResidueMatrix Echelon::reduce(std::span<const Residues> at_most_a_block) {
    const std::size_t width = columns_.size();
    for (std::size_t r = 0; r < at_most_a_block.size(); ++r) {
        RowBlock::Column unit = {};
        unit[r] = 1;
        block_.add(unit, {columns_, at_most_a_block[r].data()});
    }
    std::size_t operations = 0;
    for (std::size_t column = 0; column < width; ++column) {
        if (rows_[column].empty()) continue;
        operations +=
            block_.eliminate(column, {std::span(columns_).subspan(column + 1), rows_[column].data() + column + 1});
    }
    budget_.spend(static_cast<double>(operations) + 3 * PriceTuning::kScalar * RowBlock::kRows * std::ssize(columns_));
    ResidueMatrix rows = block_.take_rows();
    rows.resize(at_most_a_block.size());
    return rows;
}

void Echelon::reduce_by(Residues& row, std::size_t pivot) const {
    const std::uint64_t factor = field_.negate(row[pivot]);
    if (factor == 0) return;
    const Residues& reducer = rows_[pivot];
    for (std::size_t k = pivot; k < row.size(); ++k) {
        if (reducer[k] != 0) row[k] = field_.reduce(row[k] + factor * reducer[k]);
    }
    budget_.spend(PriceTuning::kScalar * static_cast<double>(row.size() - pivot));
}

ResidueMatrix Echelon::insert(std::span<const Residues> rows) {
    ResidueMatrix added;
    for (std::size_t first = 0; first < rows.size(); first += RowBlock::kRows) {
        std::vector<std::size_t> new_pivots;
        for (Residues& row : reduce(block_from(rows, first))) {
            // Each of these rows is zero at the pivots before it, so one pass is enough.
            for (const std::size_t pivot : new_pivots) reduce_by(row, pivot);
            const auto lead = std::find_if(row.begin(), row.end(), [](Residue entry) { return entry != 0; });
            if (lead == row.end()) continue;
            const Residue scale = field_.inverse(*lead);
            std::for_each(lead, row.end(), [&](Residue& entry) { entry = field_.multiply(entry, scale); });
            rows_[new_pivots.emplace_back(lead - row.begin())] = row;
            added.push_back(std::move(row));
        }
    }
    rank_ += added.size();
    Budget::require_memory(static_cast<double>(rank_ * columns_.size() * sizeof(Residue)));
    return added;
}

std::vector<std::size_t> Echelon::pivots() const {
    std::vector<std::size_t> pivots;
    for (std::size_t column = 0; column < rows_.size(); ++column) {
        if (!rows_[column].empty()) pivots.push_back(column);
    }
    return pivots;
}

ResidueMatrix Echelon::reduced_rows() {
    const std::vector<std::size_t> columns = pivots();
    ResidueMatrix rows;
    for (std::size_t first = 0; first < columns.size(); first += RowBlock::kRows) {
        ResidueMatrix tails;
        for (std::size_t k = first; k < std::min(first + RowBlock::kRows, columns.size()); ++k)
            tails.emplace_back(rows_[columns[k]])[columns[k]] = 0;
        for (Residues& tail : reduce(tails)) {
            tail[columns[rows.size()]] = 1;
            rows.push_back(std::move(tail));
        }
    }
    return rows;
}

ResidueMatrix multiply(std::span<const Residues> left, const ResidueMatrix& right, std::size_t width,
                       const PrimeField& field, Budget& budget) {
    // Most products of a standard monomial and an unknown are standard, so the right factor is often sparse.
    std::vector<std::vector<std::uint32_t>> columns(right.size());
    ResidueMatrix values(right.size());
    for (std::size_t k = 0; k < right.size(); ++k) {
        for (std::uint32_t column = 0; column < width; ++column) {
            if (right[k][column] == 0) continue;
            columns[k].push_back(column);
            values[k].push_back(right[k][column]);
        }
    }
    budget.spend(static_cast<double>(2 * right.size() * width));
    RowBlock block(field, width);
    ResidueMatrix product;
    for (std::size_t first = 0; first < left.size(); first += RowBlock::kRows) {
        const std::span<const Residues> rows = block_from(left, first);
        std::size_t entries = right.size() + width;
        for (std::size_t k = 0; k < right.size(); ++k) {
            RowBlock::Column factors = {};
            for (std::size_t r = 0; r < rows.size(); ++r) factors[r] = rows[r][k];
            if (factors == RowBlock::Column{}) continue;
            block.add(factors, {columns[k], values[k].data()});
            entries += columns[k].size();
        }
        budget.spend(static_cast<double>(RowBlock::kRows * entries));
        for (Residues& row : block.take_rows()) product.push_back(std::move(row));
    }
    product.resize(left.size());
    return product;
}

ResidueMatrix transposed(const ResidueMatrix& matrix, std::size_t width) {
    ResidueMatrix result(width, Residues(matrix.size()));
    for (std::size_t r = 0; r < matrix.size(); ++r) {
        for (std::size_t c = 0; c < width; ++c) result[c][r] = matrix[r][c];
    }
    return result;
}

ResidueMatrix columns_of(const ResidueMatrix& matrix, std::span<const std::size_t> columns) {
    ResidueMatrix result(matrix.size(), Residues(columns.size()));
    for (std::size_t r = 0; r < matrix.size(); ++r) {
        for (std::size_t c = 0; c < columns.size(); ++c) result[r][c] = matrix[r][columns[c]];
    }
    return result;
}

}  // namespace pathwarp
