#include "slp/elimination.hpp"

#include <algorithm>
#include <bitset>
#include <cmath>

#include "algebra/limits.hpp"
#include "slp/instruction.hpp"

namespace pathwarp {
namespace {

using IndexSet = std::bitset<limits::kVariables>;

std::vector<int> members_of(const IndexSet& set, int size) {
    std::vector<int> members;
    for (int k = 0; k < size; ++k) {
        if (set[k]) members.push_back(k);
    }
    return members;
}

/// The rows that have an entry in one column, and all the columns of those rows.
struct Front {
    Front(const std::vector<IndexSet>& pattern, int column) {
        for (std::size_t row = 0; row < pattern.size(); ++row) {
            if (!pattern[row][column]) continue;
            rows.set(row);
            columns |= pattern[row];
        }
    }

    double products() const { return static_cast<double>(rows.count() * columns.count()); }

    IndexSet rows;
    IndexSet columns;
};

/// The entries that eliminating with this front would add, and then its size. Fill costs in every later step.
std::pair<double, double> price_of(const Front& front, const std::vector<IndexSet>& pattern) {
    double fill = 0;
    double most = 0;
    for (std::size_t row = 0; row < pattern.size(); ++row) {
        if (!front.rows[row]) continue;
        const auto added = static_cast<double>(front.columns.count() - pattern[row].count());
        fill += added;
        most = std::max(most, added);
    }
    return {fill - most + front.products() - static_cast<double>(front.columns.count()), front.products()};
}

}  // namespace

std::optional<Elimination> Elimination::plan(const SparsityPattern& pattern, double most_products) {
    const int size = static_cast<int>(pattern.size());
    if (size > limits::kVariables) return std::nullopt;
    std::vector<IndexSet> rows(size);
    double least_products = 0;
    for (int row = 0; row < size; ++row) {
        for (const int column : pattern[row]) rows[row].set(column);
        least_products += std::pow(pattern[row].size(), 3) / (3.0 * size);
    }
    if (least_products > most_products) return std::nullopt;
    std::vector<int> columns = members_of(IndexSet().set(), size);
    std::vector<Step> steps;
    for (double products = 0; !columns.empty();) {
        const auto price = [&](int column) { return price_of(Front(rows, column), rows); };
        const int column = std::ranges::min(columns, {}, price);
        std::erase(columns, column);
        Front front(rows, column);
        products += front.products();
        if (front.rows.none() || products > most_products) return std::nullopt;
        // An entry that is no fill is the likeliest to need no swap.
        const auto rank = [&](int row) {
            return std::pair(std::ranges::count(pattern[row], column) == 0, rows[row].count());
        };
        const int pivot_row = std::ranges::min(members_of(front.rows, size), {}, rank);
        rows[pivot_row].reset();
        front.columns.reset(column);
        const Step& step = steps.emplace_back(
            Step{column, pivot_row, members_of(front.rows.reset(pivot_row), size), members_of(front.columns, size)});
        for (const int row : step.other_rows) rows[row] = front.columns;
    }
    return Elimination(pattern, std::move(steps));
}

Elimination::Elimination(SparsityPattern pattern, std::vector<Step> steps)
    : pattern_(std::move(pattern)), steps_(std::move(steps)), unknown_of_row_(steps_.size()), stored_(steps_.size()) {
    std::vector<std::size_t> turn(steps_.size());
    for (std::size_t k = 0; k < steps_.size(); ++k) turn[steps_[k].column] = k;
    for (Step& step : steps_) {
        std::ranges::sort(step.other_columns, {}, [&](int column) { return turn[column]; });
        for (const int row : step.other_rows) stored_[row].push_back(step.column);
        std::vector<int>& pivot_row = stored_[step.pivot_row];
        pivot_row.push_back(step.column);
        pivot_row.insert(pivot_row.end(), step.other_columns.begin(), step.other_columns.end());
        unknown_of_row_[step.pivot_row] = step.column;
    }
    row_starts_.push_back(0);
    for (const std::vector<int>& row : stored_)
        row_starts_.push_back(row_starts_.back() + static_cast<int>(row.size()));
}

std::vector<int> Elimination::order() const {
    std::vector<int> columns(steps_.size());
    std::ranges::transform(steps_, columns.begin(), &Step::column);
    return columns;
}

int Elimination::place_of(int row, int column) const {
    return row_starts_[row] + static_cast<int>(std::ranges::find(stored_[row], column) - stored_[row].begin());
}

std::vector<int> Elimination::table() const {
    std::vector<int> table;
    const auto put = [&](auto... numbers) { (table.push_back(static_cast<int>(numbers)), ...); };
    for (int row = 0; row < std::ssize(stored_); ++row) {
        put(unknown_of(row), stored_[row].size());
        for (const int column : stored_[row]) put(std::ranges::count(pattern_[row], column) > 0 ? column : kFill);
    }
    for (const Step& step : steps_) {
        put(step.column, place_of(step.pivot_row, step.column), step.other_columns.size(), step.other_rows.size());
        for (const int row : step.other_rows) {
            put(unknown_of(row), place_of(row, step.column));
            for (const int column : step.other_columns) put(place_of(row, column));
        }
    }
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
        put(step->column, place_of(step->pivot_row, step->column), step->other_columns.size());
        for (const int column : step->other_columns) put(column);
    }
    return table;
}

double Elimination::matrix_flops() const {
    std::size_t flops = 0;
    for (const Step& step : steps_) flops += 6 + step.other_columns.size() * (6 + 8 * step.other_rows.size());
    return static_cast<double>(flops);
}

double Elimination::side_flops() const {
    std::size_t flops = 0;
    for (const Step& step : steps_) flops += 6 + 8 * (step.other_columns.size() + step.other_rows.size());
    return static_cast<double>(flops);
}

}  // namespace pathwarp
