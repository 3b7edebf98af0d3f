// How enumerations are spelled on the command line and in JSON.
#pragma once

#include <array>
#include <string>

#include "coverage/candidates.hpp"
#include "pathwarp/coverage.hpp"

namespace pathwarp {

template <class Enum>
struct Names;

template <>
struct Names<Pinned> {
    static constexpr std::array kAll{"free", "first-pinned", "last-pinned", "both-pinned"};
};
template <>
struct Names<Backend> {
    static constexpr std::array kAll{"auto", "cpu", "cuda"};
};
template <>
struct Names<StartSystem> {
    static constexpr std::array kAll{"auto",       "total-degree", "multihomogeneous",
                                     "polyhedral", "regeneration", "monodromy"};
};
template <>
struct Names<Completeness> {
    static constexpr std::array kAll{"proved", "counted", "numerical"};
};
template <>
struct Names<KernelChoice> {
    static constexpr std::array kAll{"auto", "interpreted", "generated"};
};
template <>
struct Names<Method> {
    static constexpr std::array kAll{"auto", "homotopy", "chain"};
};
template <>
struct Names<CriticalKind> {
    static constexpr std::array kAll{"minimum", "saddle", "maximum", "degenerate"};
};

template <class Enum>
std::string name_of(Enum value) {
    return Names<Enum>::kAll.at(static_cast<std::size_t>(value));
}

}  // namespace pathwarp
