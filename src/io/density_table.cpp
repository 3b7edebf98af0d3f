#include "io/density_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/table.hpp"

namespace pathwarp {
namespace {

bool is_named(const Table& table, std::size_t column, std::initializer_list<std::string_view> words) {
    std::string name = table.header().empty() ? "" : table.header()[column];
    for (char& c : name) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    name.resize(std::min(name.size(), name.find_first_of(" _([")));
    return std::find(words.begin(), words.end(), name) != words.end();
}

/// The positions' columns, and then the weights'.
std::vector<std::size_t> choose_columns(const Table& table, bool is_histogram) {
    std::vector<std::size_t> columns = table.numeric_columns();
    const auto is_weight = [&](std::size_t k) {
        return is_named(table, k, {"weight", "density", "count", "frequency", "mass", "demand"});
    };
    const auto is_position = [&](std::size_t k) { return is_named(table, k, {"position", "x"}); };
    const auto is_row_number = [&](std::size_t k) {
        return !table.header().empty() && is_named(table, k, {"", "id", "index", "row"});
    };
    if (columns.size() > 2) std::erase_if(columns, is_row_number);
    const bool has_one_weight = std::count_if(columns.begin(), columns.end(), is_weight) == 1;
    if (has_one_weight && std::count_if(columns.begin(), columns.end(), is_position) == 1) {
        std::erase_if(columns, [&](std::size_t k) { return !is_weight(k) && !is_position(k); });
    }
    if (has_one_weight)
        std::stable_partition(columns.begin(), columns.end(), [&](std::size_t k) { return !is_weight(k); });
    if (columns.size() == 2 || (columns.size() == 3 && is_histogram)) return columns;
    const char* advice =
        columns.size() < 2
            ? ""
            : "; name those two in a header, and if the numbers have decimal commas, separate the columns with ';'";
    throw InputError(fmt::format("{} has {} of numbers, and it needs two: position and weight{}", table.title(),
                                 columns.size() == 1 ? "one column" : fmt::format("{} columns", columns.size()),
                                 advice));
}

}  // namespace

Segments read_density_table(std::string_view bytes, const std::string& title, bool is_histogram) {
    const Table table(bytes, title, 2);
    const std::vector<ExactPoint> rows = table.numbers(choose_columns(table, is_histogram));
    std::vector<Sample> samples;
    std::vector<std::pair<Interval, Rational>> bins;
    for (std::size_t k = 0; k < rows.size(); ++k) {
        const ExactPoint& row = rows[k];
        const bool is_real = std::all_of(row.begin(), row.end(), [](const Gaussian& value) { return value.is_real(); });
        if (!is_real || row.back().re < 0) {
            throw InputError(fmt::format("{}, line {}: {}", title, table.line_of(k),
                                         is_real ? "the weight is negative" : "a number is not real"));
        }
        if (row.size() == 2) samples.push_back({row[0].re, row[1].re});
        if (row.size() == 3) bins.emplace_back(Interval{row[0].re, row[1].re}, row[2].re);
    }
    if (!bins.empty()) return histogram(std::move(bins));
    return is_histogram ? histogram(std::move(samples)) : piecewise_linear(std::move(samples));
}

std::string cells_csv(const Coverage& coverage) {
    std::string text = "position,lower,upper,mass\n";
    for (std::size_t i = 0; i < coverage.positions.size(); ++i) {
        text += fmt::format("{},{},{},{}\n", coverage.positions[i], coverage.boundaries[i], coverage.boundaries[i + 1],
                            coverage.masses[i]);
    }
    return text;
}

}  // namespace pathwarp
