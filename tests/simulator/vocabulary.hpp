// Vocabulary shared by every part of the simulator.
#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>

namespace cudasim {

using Mask = std::uint32_t;  // one bit per lane
constexpr int kLanes = 32;
constexpr Mask kAllLanes = ~Mask{0};

// A defect in the simulated program, or a construct that the simulator lacks.
struct Fault : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// Ends the process. An error code could be swallowed by a fallback, and the test would pass.
[[noreturn]] inline void die(const std::string& message) {
    std::fflush(stdout);
    std::fprintf(stderr, "cudasim: %s\n", message.c_str());
    std::_Exit(70);
}

inline long setting(const char* name, long fallback) {
    const char* text = std::getenv(name);
    return text != nullptr ? std::atol(text) : fallback;
}

inline std::size_t round_up(std::size_t value, std::size_t step) { return (value + step - 1) / step * step; }

template <class F>
inline void for_lanes(Mask mask, F&& visit) {
    for (; mask != 0; mask &= mask - 1) visit(__builtin_ctz(mask));
}

}  // namespace cudasim
