#include "io/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "io/table_numbers.hpp"
#include "io/text_file.hpp"
#include "pathwarp/errors.hpp"

namespace pathwarp {
namespace {

using Row = Table::Row;

/// Of two separators that fit equally well, the earlier wins. A space stands for any run of blanks.
constexpr std::array kSeparators{'\t', ';', '|', ' ', ','};
/// The layout is judged from this many rows.
constexpr std::size_t kSampleRows = 400;

std::string_view without_blanks(std::string_view cell) {
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (const std::string_view blank : {" ", "\t", "\n", "\u00A0", "\uFEFF", "\u200B"}) {
            for (; cell.ends_with(blank); has_changed = true) cell.remove_suffix(blank.size());
            for (; cell.starts_with(blank); has_changed = true) cell.remove_prefix(blank.size());
        }
    }
    return cell;
}

bool is_number(const Row& row, std::size_t column) {
    return column < row.cells.size() && decimal_clue(row.cells[column]);
}

std::size_t count_numbers(const Row& row) {
    return std::count_if(row.cells.begin(), row.cells.end(),
                         [](const std::string& cell) { return decimal_clue(cell).has_value(); });
}

/// A spreadsheet's error value, such as #N/A or #DIV/0!, starts like a comment but is a cell.
bool is_error_value(std::string_view text) { return text.size() > 1 && text[1] >= 'A' && text[1] <= 'Z'; }

/// Quotes protect separators and line ends. Rows that are blank or start with '#' are left out.
class Splitter {
public:
    Splitter(std::string_view text, char separator) : text_(text), separator_(separator) {}

    std::vector<Row> rows(std::size_t most) {
        std::vector<Row> found;
        bool has_met_number = false;
        for (; at_ < text_.size() && found.size() < most; ++at_, ++line_) {
            Row row{line_, {}};
            const bool is_comment = text_[at_] == '#' && !is_error_value(text_.substr(at_));
            at_ += is_comment ? 1 : 0;
            while (read_cell(row)) ++at_;
            const bool has_number = (is_comment || !has_met_number) && count_numbers(row) > 0;
            if (is_comment && (has_number || has_met_number))
                continue;  // but a header may be a comment, as NumPy writes it
            has_met_number = has_met_number || has_number;
            while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
            if (!row.cells.empty()) found.push_back(std::move(row));
        }
        return found;
    }

private:
    bool is_separator(char c) const { return c == separator_ || (separator_ == ' ' && c == '\t'); }

    /// Tells whether another cell follows in the row.
    bool read_cell(Row& row) {
        while (at_ < text_.size() && (text_[at_] == ' ' || (separator_ == ' ' && text_[at_] == '\t'))) ++at_;
        std::string cell;
        if (at_ < text_.size() && text_[at_] == '"' && text_.find('"', at_ + 1) != std::string_view::npos) {
            for (++at_; at_ < text_.size() && (text_[at_] != '"' || text_.substr(++at_).starts_with('"')); ++at_) {
                line_ += text_[at_] == '\n' ? 1 : 0;
                cell += text_[at_];
            }
        }
        for (; at_ < text_.size() && text_[at_] != '\n' && !is_separator(text_[at_]); ++at_) cell += text_[at_];
        row.cells.emplace_back(without_blanks(cell));
        return at_ < text_.size() && text_[at_] != '\n';
    }

    std::string_view text_;
    char separator_;
    std::size_t at_ = 0;
    std::size_t line_ = 1;
};

/// Positive if the separator splits many rows that have digits into several cells, with numbers among them.
int fit(std::string_view text, char separator) {
    int balance = 0;
    for (const Row& row : Splitter(text, separator).rows(kSampleRows)) {
        const auto has_digit = [](const std::string& cell) {
            return cell.find_first_of("0123456789") != std::string::npos;
        };
        if (std::none_of(row.cells.begin(), row.cells.end(), has_digit)) continue;
        // Blanks also occur inside labels and after commas, so they must leave nothing but numbers.
        const auto ends_in_comma = [](const std::string& cell) { return cell.ends_with(','); };
        const bool is_clean = separator != ' ' || (count_numbers(row) == row.cells.size() &&
                                                   std::none_of(row.cells.begin(), row.cells.end(), ends_in_comma));
        balance += row.cells.size() > 1 && count_numbers(row) > 0 && is_clean ? 2 : -1;
    }
    return balance;
}

/// A comma may be a decimal mark, so it separates only where nothing else does.
char best_separator(std::string_view text) {
    char best = '\n';
    int best_fit = 0;
    for (const char separator : kSeparators) {
        const int next = fit(text, separator);
        if (next > best_fit && (separator != ',' || best_fit == 0))
            std::tie(best, best_fit) = std::pair(separator, next);
    }
    return best;
}

bool is_row_of_units(const Row& row) {
    return std::all_of(row.cells.begin(), row.cells.end(), [](const std::string& cell) {
        return cell.empty() || cell == "-" || cell.front() == '(' || cell.front() == '[';
    });
}

/// A single column of decimal commas looks like two columns, but its header gives it away.
bool is_one_named_column(std::string_view text) {
    const std::vector<Row> rows = Splitter(text, '\n').rows(kSampleRows);
    const auto first = std::find_if(rows.begin(), rows.end(), [](const Row& row) { return is_number(row, 0); });
    return first != rows.begin() && first != rows.end() &&
           std::prev(first)->cells[0].find_first_of(",;\t ") == std::string::npos &&
           std::all_of(first, rows.end(), [](const Row& row) { return is_number(row, 0); });
}

}  // namespace

Table::Table(std::string_view bytes, std::string title, std::size_t least_columns) : title_(std::move(title)) {
    std::string text = decode_text(bytes, title_);
    if (text.starts_with("sep=") && text.size() > 5 && text[5] == '\n') {  // as Excel names its separator
        separator_ = text[4];
        text.erase(0, 5);
    } else if (least_columns == 1 && is_one_named_column(text)) {
        separator_ = '\n';
    } else {
        separator_ = best_separator(text);
    }
    rows_ = Splitter(text, separator_).rows(text.size());
    // Empty cells at the ends of rows leave separators that split nothing.
    for (const char separator : {';', ',', '\t'}) {
        if (separator_ != '\n' || rows_.empty() || !rows_.back().cells[0].ends_with(separator)) continue;
        rows_ = Splitter(text, separator_ = separator).rows(text.size());
    }
    find_numeric_columns();
    take_header();
}

void Table::fail(const Row& row, const std::string& message) const {
    throw InputError(fmt::format("{}, line {}: {}", title_, row.line, message));
}

void Table::find_numeric_columns() {
    std::map<std::size_t, std::size_t> counts;
    std::size_t most = 0;
    for (const Row& row : std::span(rows_).last(std::min(rows_.size(), kSampleRows))) {
        for (std::size_t column = 0; column < row.cells.size(); ++column) {
            if (is_number(row, column)) most = std::max(most, ++counts[column]);
        }
    }
    for (const auto& [column, count] : counts) {
        if (2 * count >= most) numeric_columns_.push_back(column);
    }
    if (numeric_columns_.empty()) throw InputError(title_ + " has no rows of numbers");
}

/// Titles come first, and then perhaps a header. A row with numbers where the data has them is data, even if faulty.
void Table::take_header() {
    const auto is_data = [&](const Row& row) {
        const auto numbers = std::count_if(numeric_columns_.begin(), numeric_columns_.end(),
                                           [&](std::size_t k) { return is_number(row, k); });
        const bool is_labelled_value =
            numbers == 1 && numeric_columns_.size() > 1 && !is_number(row, numeric_columns_.front());
        return numbers > 0 && !is_labelled_value;  // such as the title "Year, 2024"
    };
    const auto first = std::find_if(rows_.begin(), rows_.end(), is_data);
    if (first == rows_.end()) throw InputError(title_ + " has no rows of numbers");
    if (first != rows_.begin()) {
        const bool has_units = std::prev(first) != rows_.begin() && is_row_of_units(*std::prev(first));
        const Row& above = *std::prev(first, has_units ? 2 : 1);
        for (const std::size_t column : numeric_columns_) {
            if (count_numbers(above) == 0 || above.cells.size() != first->cells.size() || is_number(above, column))
                continue;
            fail(above, fmt::format("this is neither a header nor a row of numbers: column {} has '{}'", column + 1,
                                    column < above.cells.size() ? above.cells[column].substr(0, 40) : ""));
        }
        // A row of whole numbers that is wider than the line above may have been split at its decimal commas.
        const auto has_point = [](const std::string& cell) { return cell.find('.') != std::string::npos; };
        const bool may_be_split = separator_ == ',' && above.cells.size() > 1 &&
                                  std::none_of(first->cells.begin(), first->cells.end(), has_point);
        if (above.cells.size() > numeric_columns_.back() || may_be_split) header_ = above.cells;
    }
    rows_.erase(rows_.begin(), first);
    for (const Row& row : rows_) {
        const std::size_t width = std::max(header_.size(), header_.empty() ? rows_.front().cells.size() : 0);
        if (row.cells.size() <= width) continue;
        fail(row, fmt::format(
                      "there are {} cells here but {} above{}", row.cells.size(), width,
                      separator_ == ',' ? "; if the numbers have decimal commas, separate the columns with ';'" : ""));
    }
}

char Table::decimal_mark(const std::vector<std::size_t>& columns) const {
    std::map<DecimalClue, std::pair<const Row*, std::string>> examples;
    for (const Row& row : rows_) {
        for (const std::size_t column : columns) {
            if (column >= row.cells.size() || row.cells[column].empty())
                fail(row, fmt::format("column {} is empty", column + 1));
            const std::optional<DecimalClue> clue = decimal_clue(row.cells[column]);
            if (!clue)
                fail(row,
                     fmt::format("'{}' in column {} is not a number", row.cells[column].substr(0, 40), column + 1));
            examples.try_emplace(*clue, &row, row.cells[column]);
        }
    }
    if (examples.contains(DecimalClue::point) && examples.contains(DecimalClue::comma)) {
        const auto& [row, cell] = examples[DecimalClue::comma];
        fail(*row, fmt::format("'{}' has a decimal comma, but '{}' has a decimal point", cell,
                               examples[DecimalClue::point].second));
    }
    if (examples.contains(DecimalClue::comma)) return ',';
    if (examples.contains(DecimalClue::point) || !examples.contains(DecimalClue::comma_or_thousands)) return '.';
    if (separator_ == ';') return ',';  // spreadsheets use it where the comma is the decimal mark
    const auto& [row, cell] = examples[DecimalClue::comma_or_thousands];
    fail(*row, fmt::format("the comma in '{}' could mark decimals or thousands", cell));
}

std::vector<ExactPoint> Table::numbers(const std::vector<std::size_t>& columns) const {
    const char mark = decimal_mark(columns);
    std::vector<ExactPoint> values(rows_.size());
    for (std::size_t row = 0; row < rows_.size(); ++row) {
        for (const std::size_t column : columns) values[row].push_back(*read_cell(rows_[row].cells[column], mark));
    }
    return values;
}

}  // namespace pathwarp
