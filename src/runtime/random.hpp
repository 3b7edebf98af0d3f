// Random numbers that are the same with every standard library.
#pragma once

#include <complex>
#include <cstdint>
#include <numbers>
#include <random>

namespace pathwarp {

class Random {
public:
    explicit Random(std::uint64_t seed) : engine_(seed) {}

    /// In [0, 1).
    double uniform() { return static_cast<double>(engine_() >> 11U) * 0x1p-53; }

    /// Tells one state of the generator from another.
    std::uint64_t signature() const { return std::mt19937_64(engine_)(); }

    std::complex<double> unit() { return std::polar(1.0, 2 * std::numbers::pi * uniform()); }

    /// The gamma of a homotopy between real systems. Their branch points crowd along the real axis, so it keeps away.
    std::complex<double> gamma() { return std::polar(1.0, std::numbers::pi / 2 + uniform() - 0.5); }

private:
    std::mt19937_64 engine_;
};

}  // namespace pathwarp
