// Reads a table as spreadsheets save it: any separator and encoding, quotes, titles, a header, and blank rows.
#pragma once

#include <string>
#include <vector>

#include "algebra/rational.hpp"

namespace pathwarp {

class Table {
public:
    /// `least_columns` tells whether "1,5" may be a single number. Throws an InputError that calls the text `title`.
    Table(std::string_view bytes, std::string title, std::size_t least_columns);

    const std::string& title() const { return title_; }
    /// One name for each column, or none.
    const std::vector<std::string>& header() const { return header_; }
    std::size_t row_count() const { return rows_.size(); }
    std::size_t line_of(std::size_t row) const { return rows_[row].line; }
    /// The columns in which most cells are numbers.
    const std::vector<std::size_t>& numeric_columns() const { return numeric_columns_; }

    /// The numbers in these columns, by row. Throws an InputError that names the cell at fault.
    std::vector<ExactPoint> numbers(const std::vector<std::size_t>& columns) const;

    struct Row {
        std::size_t line;
        std::vector<std::string> cells;
    };

private:
    void find_numeric_columns();
    void take_header();
    char decimal_mark(const std::vector<std::size_t>& columns) const;
    [[noreturn]] void fail(const Row& row, const std::string& message) const;

    std::string title_;
    char separator_ = ',';
    std::vector<std::string> header_;
    std::vector<Row> rows_;
    std::vector<std::size_t> numeric_columns_;
};

}  // namespace pathwarp
