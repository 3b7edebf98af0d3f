#include "algebra/lexer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <vector>

#include "algebra/limits.hpp"
#include "pathwarp/errors.hpp"

namespace pathwarp {
namespace {

using Spelling = std::pair<std::string_view, char>;

constexpr std::array kSpellings{Spelling{"**", '^'}, Spelling{"−", '-'}, Spelling{"–", '-'}, Spelling{"×", '*'},
                                Spelling{"·", '*'},  Spelling{"⋅", '*'}, Spelling{"∗", '*'}, Spelling{"÷", '/'}};
constexpr std::string_view kSymbols = "+-*/^()[]=;,";
constexpr std::array<std::string_view, 10> kSuperscripts{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
constexpr std::array<std::string_view, 10> kSpaces{" ",  "\t",     "\r",     "\n",     "\f",
                                                   "\v", "\u00A0", "\u2009", "\u202F", "\uFEFF"};
constexpr std::size_t kLongestDigits = limits::kNumberBits * 3 / 10;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_continuation(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U; }

std::size_t count_characters(std::string_view text) {
    return std::count_if(text.begin(), text.end(), [](char c) { return !is_continuation(c); });
}

/// The part of `line` around byte `at`, and under it a caret.
std::string excerpt(std::string_view line, std::size_t at) {
    constexpr std::size_t kReach = 40;
    std::size_t first = at > kReach ? at - kReach : 0;
    std::size_t last = std::min(line.size(), at + kReach);
    while (first < at && is_continuation(line[first])) ++first;
    while (last > at && last < line.size() && is_continuation(line[last])) --last;
    std::string shown(line.substr(first, last - first));
    std::replace_if(
        shown.begin(), shown.end(), [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
    return fmt::format("  {}\n  {:>{}}", shown, '^', count_characters(line.substr(first, at - first)) + 1);
}

}  // namespace

Lexer::Lexer(std::string_view text, std::string title, std::size_t begin, std::size_t end)
    : text_(text), title_(std::move(title)), position_(begin), end_(std::min(end, text.size())) {}

const Token& Lexer::peek() {
    if (!has_token_) read_token();
    has_token_ = true;
    return token_;
}

Token Lexer::next() {
    peek();
    has_token_ = false;
    return token_;
}

bool Lexer::accept(char symbol) {
    if (!peek().is(symbol)) return false;
    has_token_ = false;
    return true;
}

void Lexer::fail(std::size_t offset, std::string_view message) const {
    const std::string_view before = text_.substr(0, offset);
    const std::size_t line_start = before.rfind('\n') + 1;  // npos + 1 is 0
    const std::string_view line = text_.substr(line_start, text_.find('\n', offset) - line_start);
    std::string place = fmt::format("column {}", count_characters(before.substr(line_start)) + 1);
    if (text_.find('\n') != std::string_view::npos) {
        place = fmt::format("line {}, {}", std::count(before.begin(), before.end(), '\n') + 1, place);
    }
    throw InputError(fmt::format("{}, {}: {}\n{}", title_, place, message, excerpt(line, offset - line_start)));
}

void Lexer::fail_expecting(std::string_view wanted) {
    const Token& found = peek();
    if (found.kind == Token::Kind::end) fail(found.offset, fmt::format("expected {} before the end", wanted));
    fail(found.offset, fmt::format("expected {}, found '{}'", wanted, found.text.substr(0, 40)));
}

char Lexer::ahead(std::size_t distance) const {
    return position_ + distance < end_ ? text_[position_ + distance] : '\0';
}

bool Lexer::skip(std::string_view spelling) {
    if (ahead() != spelling.front() || !text_.substr(position_, end_ - position_).starts_with(spelling)) return false;
    position_ += spelling.size();
    return true;
}

void Lexer::skip_space() {
    while (std::any_of(kSpaces.begin(), kSpaces.end(), [&](std::string_view space) { return skip(space); })) {
    }
}

bool Lexer::skip_letter() {
    const char c = ahead();
    const bool is_latin = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
    const bool is_greek = (c == '\xCE' || c == '\xCF') && is_continuation(ahead(1));
    position_ += is_latin ? 1 : is_greek ? 2 : 0;
    return is_latin || is_greek;
}

bool Lexer::read_symbol() {
    for (const auto& [spelling, symbol] : kSpellings) {
        if (!skip(spelling)) continue;
        token_.symbol = symbol;
        return true;
    }
    if (kSymbols.find(ahead()) == std::string_view::npos) return false;
    token_.symbol = text_[position_++];
    return true;
}

bool Lexer::read_superscript() {
    const std::size_t start = position_;
    token_.value = 0;
    for (int digit = 0; digit < 10 && token_.value <= limits::kNumberBits; ++digit) {
        if (!skip(kSuperscripts.at(digit))) continue;
        token_.value = token_.value * 10 + digit;
        digit = -1;
    }
    return position_ > start;
}

int Lexer::read_decimal_exponent() {
    const std::size_t start = position_;
    if (!skip("e") && !skip("E")) return 0;
    const bool negative = skip("-") || skip("−");
    if (!negative) skip("+");
    if (!is_digit(ahead())) {  // "2e" is twice the variable e
        position_ = start;
        return 0;
    }
    int exponent = 0;
    for (; is_digit(ahead()); ++position_) exponent = std::min(exponent * 10 + (ahead() - '0'), 1'000'000);
    return negative ? -exponent : exponent;
}

void Lexer::read_number() {
    std::string digits;
    int exponent = 0;
    for (; is_digit(ahead()); ++position_) digits += ahead();
    if (skip(".")) {
        for (; is_digit(ahead()); ++position_, --exponent) digits += ahead();
    }
    exponent += read_decimal_exponent();
    if (ahead() == '.') fail(position_, "a number cannot have a decimal point here");
    if (digits.size() > kLongestDigits || static_cast<std::size_t>(std::abs(exponent)) > kLongestDigits) {
        fail(token_.offset, fmt::format("the number is longer than the limit of {} digits", kLongestDigits));
    }
    token_.value = mpz_class(digits, 10);
    if (exponent != 0) token_.value *= power(Rational(10), exponent);
}

void Lexer::read_token() {
    const std::size_t previous_end = position_;
    skip_space();
    token_.offset = position_;
    token_.starts_line = text_.substr(previous_end, position_ - previous_end).find('\n') != std::string_view::npos;
    if (position_ >= end_) {
        token_.kind = Token::Kind::end;
    } else if (is_digit(ahead()) || (ahead() == '.' && is_digit(ahead(1)))) {
        token_.kind = Token::Kind::number;
        read_number();
    } else if (skip_letter()) {
        token_.kind = Token::Kind::name;
        do {
            while (is_digit(ahead())) ++position_;
        } while (skip_letter());
    } else if (read_symbol()) {
        token_.kind = Token::Kind::symbol;
    } else if (read_superscript()) {
        token_.kind = Token::Kind::superscript;
    } else {
        fail(position_, "this character has no meaning in a formula");
    }
    token_.text = text_.substr(token_.offset, position_ - token_.offset);
}

}  // namespace pathwarp
