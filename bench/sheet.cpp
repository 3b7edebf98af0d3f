#include "bench/sheet.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace pathwarp::bench {
namespace {

std::string cell_text(const std::string& column, const Json& value) {
    if (value.is_null()) return "-";
    if (value.is_string()) return value.get<std::string>();
    if (!value.is_number_float()) return value.dump();
    const auto number = value.get<double>();
    if (column.ends_with("cost")) return fmt::format("{:.10g}", number);
    return number >= 1000 ? fmt::format("{:.0f}", number) : fmt::format("{:.3g}", number);
}

}  // namespace

void Sheet::add(const std::string& name, const std::string& title, const Json& rows) {
    document_[name] = rows;
    std::vector<std::string> lines(rows.size() + 1);
    for (const auto& column : rows.front().items()) {
        std::vector<std::string> cells{column.key()};
        for (const Json& row : rows) cells.push_back(cell_text(column.key(), row.value(column.key(), Json())));
        std::size_t width = 0;
        for (const std::string& cell : cells) width = std::max(width, cell.size());
        for (std::size_t k = 0; k < cells.size(); ++k) lines[k] += fmt::format("  {:>{}}", cells[k], width);
    }
    fmt::print("\n{}\n{}\n", title, fmt::join(lines, "\n"));
    std::fflush(stdout);
}

void Sheet::require(bool is_right, const std::string& what) {
    if (is_right) return;
    document_["wrong"].push_back(what);
    fmt::print(stderr, "pathwarp-bench: wrong result: {}\n", what);
}

}  // namespace pathwarp::bench
