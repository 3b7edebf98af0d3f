// Random numbers that are the same with every standard library.
#pragma once

#include <complex>
#include <cstdint>
#include <memory>
#include <numbers>
#include <random>
#include <string_view>
#include <vector>

namespace pathwarp {

/// A copy draws from the same stream as the original, so no number is handed out twice.
class Random {
public:
    explicit Random(std::uint64_t seed) : engine_(std::make_shared<std::mt19937_64>(seed)) {}

    /// Each name has a stream of its own. Checkpoints depend on how the two are mixed.
    Random(std::uint64_t seed, std::string_view name) : Random(seed) {
        // The job itself has no name, and its stream is the seed's own.
        if (name.empty()) return;
        std::vector<std::uint32_t> key{static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32U)};
        for (const unsigned char letter : name) key.push_back(letter);
        std::seed_seq sequence(key.begin(), key.end());
        engine_->seed(sequence);
    }

    /// Draws a number from [0, 1).
    double uniform() { return static_cast<double>((*engine_)() >> 11U) * 0x1p-53; }

    /// Tells one state of the stream from another, without drawing from it.
    std::uint64_t signature() const { return std::mt19937_64(*engine_)(); }

    /// Draws a point of the unit circle.
    std::complex<double> unit() { return std::polar(1.0, 2 * std::numbers::pi * uniform()); }

    /// Draws the gamma of a homotopy. The branch points between real systems crowd along the real axis, so it keeps
    /// away from there.
    std::complex<double> gamma() { return std::polar(1.0, std::numbers::pi / 2 + uniform() - 0.5); }

private:
    std::shared_ptr<std::mt19937_64> engine_;
};

}  // namespace pathwarp
