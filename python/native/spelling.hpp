// Enumerations are strings in Python, spelled as the command spells them.
#pragma once

#include <array>
#include <string>

#include "pathwarp/pathwarp.hpp"

namespace pathwarp::python {

constexpr auto spellings(Backend /*kind*/) { return std::array{"auto", "cpu", "cuda"}; }
constexpr auto spellings(Method /*kind*/) { return std::array{"auto", "homotopy", "chain"}; }
constexpr auto spellings(RootFilter /*kind*/) { return std::array{"all", "real", "positive"}; }
constexpr auto spellings(Completeness /*kind*/) { return std::array{"proved", "counted", "numerical"}; }
constexpr auto spellings(CriticalKind /*kind*/) { return std::array{"minimum", "saddle", "maximum", "degenerate"}; }
constexpr auto spellings(StartSystem /*kind*/) {
    return std::array{"auto", "total-degree", "multihomogeneous", "polyhedral", "regeneration", "monodromy"};
}

template <class Enum>
const char* spelling_of(Enum value) {
    return spellings(value).at(static_cast<std::size_t>(value));
}

/// Throws an InputError that lists the choices for `title`.
template <class Enum>
Enum spelled(const std::string& text, const std::string& title) {
    std::string choices;
    for (std::size_t k = 0; k < spellings(Enum()).size(); ++k) {
        const std::string choice = spelling_of(static_cast<Enum>(k));
        if (text == choice) return static_cast<Enum>(k);
        choices += (k == 0 ? "'" : ", '") + choice + "'";
    }
    throw InputError(title + " must be one of " + choices + ", not '" + text + "'");
}

}  // namespace pathwarp::python
