#include "io/system_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>

#include "io/bertini_reader.hpp"
#include "io/text_file.hpp"
#include "pathwarp/errors.hpp"

namespace pathwarp {
namespace {

constexpr std::string_view kBlank = " \t\n\f\v";

/// Whether the first line that is not blank holds one or two whole numbers and nothing else.
bool has_count_line(const std::string& text, const std::string& title) try {
    Lexer lexer(text, title);
    const std::size_t line_end = text.find('\n', lexer.peek().offset);
    Lexer line(text, title, 0, line_end);
    int numbers = 0;
    for (; line.peek().kind == Token::Kind::number &&
           line.peek().text.find_first_not_of("0123456789") == std::string_view::npos;
         line.next()) {
        ++numbers;
    }
    return (numbers == 1 || numbers == 2) && line.peek().kind == Token::Kind::end;
} catch (const InputError&) {
    return false;
}

/// Prose may follow the last polynomial, but one more polynomial in the same unknowns means a wrong count.
bool is_followed_by_polynomial(Lexer lexer, SystemBuilder& builder) try {
    const Formula next = builder.parse(lexer, [&](const Token& name) {
        if (!builder.knows(name.text) && name.text != "i" && name.text != "I") lexer.fail(name.offset, "prose");
        return builder.resolve(name, lexer);
    });
    return lexer.accept(';') && !next.expanded.is_constant();
} catch (const InputError&) {
    return false;
}

PolynomialSystem read_phcpack(const std::string& text, const std::string& title, SystemBuilder builder) {
    Lexer lexer(text, title);
    const Token equations = lexer.next();
    const bool has_two_counts =
        lexer.peek().kind == Token::Kind::number && lexer.peek().offset < text.find('\n', equations.offset);
    const Token unknowns = has_two_counts ? lexer.next() : equations;
    while (builder.equation_count() < equations.value) {
        const std::size_t offset = lexer.peek().offset;
        if (lexer.peek().kind == Token::Kind::end) {
            lexer.fail(equations.offset, fmt::format("this announces {} polynomials, but there are only {}",
                                                     equations.text, builder.equation_count()));
        }
        builder.add_equation(builder.parse(lexer), lexer, offset);
        if (!lexer.accept(';')) lexer.fail_expecting("an operator or ';'");
    }
    if (is_followed_by_polynomial(lexer, builder)) {
        lexer.fail(lexer.peek().offset,
                   fmt::format("the first line announces {} polynomials, but here is another", equations.text));
    }
    PolynomialSystem system = builder.finish(title);
    const std::size_t found = system.variables.size();
    if (found == unknowns.value || found + system.parameters.size() == unknowns.value) return system;
    const std::string mismatch =
        fmt::format("{} unknowns, but there are {}: {}", unknowns.text, found, fmt::join(system.variables, " "));
    if (has_two_counts || found > unknowns.value) lexer.fail(unknowns.offset, "this announces " + mismatch);
    system.warnings.push_back("the first line announces " + mismatch);
    return system;
}

/// Reads one equation, and the ';' or ',' after it. Returns whether there was one.
bool read_equation(Lexer& lexer, SystemBuilder& builder) {
    const NameResolver resolve = [&](const Token& name) {
        if ((name.text == "pi" || name.text == "Pi" || name.text == "π") && !builder.is_parameter(name.text)) {
            lexer.fail(name.offset, "pi is not rational; write as many of its digits as you need");
        }
        return builder.resolve(name, lexer);
    };
    const std::size_t offset = lexer.peek().offset;
    Formula equation = builder.parse(lexer, resolve);
    if (lexer.accept('=')) {
        lexer.accept('=');
        const Formula right = builder.parse(lexer, resolve);
        equation = {equation.expanded - right.expanded, equation.form - right.form};
    }
    builder.add_equation(std::move(equation), lexer, offset);
    if (lexer.accept(';')) return true;
    const std::size_t comma = lexer.peek().offset;
    const bool has_comma = lexer.accept(',');
    if (lexer.peek().kind == Token::Kind::end) return has_comma;
    if (has_comma)
        lexer.fail(comma, "a comma may only end a line; write decimals with a point, and separate equations with ';'");
    lexer.fail_expecting("an operator or the end of the line");
}

PolynomialSystem read_plain(const std::string& text, const std::string& title, SystemBuilder builder) {
    // This is the end of the first line that has no terminator although another line follows.
    std::optional<std::size_t> open_line_end;
    bool has_terminators = false;
    for (std::size_t begin = 0, previous_end = 0, open = 0; begin < text.size();) {
        const std::size_t end = std::min(text.find('\n', begin), text.size());
        Lexer lexer(text, title, std::exchange(begin, end + 1), end);
        if (lexer.peek().kind == Token::Kind::end) continue;
        if (open > 0 && !open_line_end) open_line_end = previous_end;
        bool is_terminated = false;
        while (lexer.peek().kind != Token::Kind::end) is_terminated = read_equation(lexer, builder);
        has_terminators = has_terminators || is_terminated;
        open += is_terminated ? 0 : 1;
        previous_end = end;
        if (has_terminators && open_line_end) {
            lexer.fail(*open_line_end,
                       "some lines end in ';' or ',' and this one does not; an equation can span lines only "
                       "after a first line with the number of equations");
        }
    }
    return builder.finish(title);
}

/// "2 x + y; x - y;" could be PHCpack's format on one line, or a list that starts with 2x.
void refuse_count_on_equation_line(const std::string& text, const std::string& title) {
    Lexer lexer(text, title);
    const Token first = lexer.next();
    if (first.kind != Token::Kind::number || first.value != std::count(text.begin(), text.end(), ';')) return;
    if (kBlank.find(text[first.offset + first.text.size()]) == std::string_view::npos) return;
    if (lexer.peek().is('*') || lexer.peek().is('/') || lexer.peek().is('^') || lexer.peek().is('=')) return;
    lexer.fail(first.offset,
               "if this is the number of equations, give it a line of its own; otherwise remove the space after it");
}

}  // namespace

PolynomialSystem read_system(std::string_view bytes, const std::string& title,
                             const std::vector<std::string>& parameters) {
    const std::string text = blank_comments(decode_text(bytes, title), {"%", "#", "//"});
    if (has_count_line(text, title)) return read_phcpack(text, title, SystemBuilder(parameters));
    if (is_bertini(text)) return read_bertini(text, title, SystemBuilder(parameters));
    refuse_count_on_equation_line(text, title);
    return read_plain(text, title, SystemBuilder(parameters));
}

}  // namespace pathwarp
