// Blanks what surrounds the equations in a pasted text, which keeps its lines and columns.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "algebra/notation.hpp"

namespace pathwarp {

/// Turns everything from one of the `markers` to the end of its line into spaces.
std::string blank_comments(std::string text, std::initializer_list<std::string_view> markers);

/// A list of equations, or a few lines of a program, without its comments, prompts, headings and declarations.
struct PastedText {
    std::string text;
    Vocabulary vocabulary;
    /// These are the declared names in their order.
    std::vector<std::string> declarations = {};
    /// The headings of these functions have been blanked, so that their bodies are ordinary statements.
    NameSet functions = {};
    bool has_prompts = false;
    /// The first call that solves equations begins here.
    std::optional<std::size_t> solver = {};
    std::vector<std::string> warnings = {};
};

/// `variables` count as declared. Throws an InputError that calls the text `title`.
PastedText prepare_pasted_text(const std::string& text, const std::string& title,
                               const std::vector<std::string>& parameters, const std::vector<std::string>& variables);

}  // namespace pathwarp
