// Splits UTF-8 text into the tokens of a formula, and reports errors at their place in it.
#pragma once

#include <string>
#include <string_view>

#include "algebra/rational.hpp"

namespace pathwarp {

struct Token {
    enum class Kind { number, name, superscript, symbol, end };

    bool is(char wanted) const { return kind == Kind::symbol && symbol == wanted; }

    Kind kind = Kind::end;
    std::size_t offset = 0;
    bool starts_line = false;
    std::string_view text;
    /// A symbol is held in its ASCII spelling, with '^' for "**".
    char symbol = 0;
    /// Only a number or a superscript has a value.
    Rational value;
};

class Lexer {
public:
    /// Reads text[begin, end). Messages call the text `title`, and count lines from its start.
    Lexer(std::string_view text, std::string title, std::size_t begin = 0, std::size_t end = std::string_view::npos);

    /// Reads on demand, so that whatever follows the last token taken may be any text.
    const Token& peek();
    Token next();
    bool accept(char symbol);
    /// Where the next token is looked for.
    std::size_t position() const { return has_token_ ? token_.offset : position_; }

    /// Throws an InputError that shows the line and points at the column.
    [[noreturn]] void fail(std::size_t offset, std::string_view message) const;
    [[noreturn]] void fail_expecting(std::string_view wanted);

private:
    char ahead(std::size_t distance = 0) const;
    bool skip(std::string_view spelling);
    void skip_space();
    bool skip_letter();
    bool read_symbol();
    bool read_superscript();
    void read_number();
    int read_decimal_exponent();
    void read_token();

    std::string_view text_;
    std::string title_;
    std::size_t position_;
    std::size_t end_;
    Token token_;
    bool has_token_ = false;
};

}  // namespace pathwarp
