// A path's way around s = 0, as the wide lanes have sampled it.
#pragma once

#include "endgame/circle_samples.hpp"
#include "kernels/cpu/wide_engine.hpp"

namespace pathwarp {

template <class Real>
struct WideLoop {
    enum class State { open, closed, lost };

    /// Takes in the turn that this path of a chunk has made. It began where the last one ended.
    State add_turn(const TurnSamples<Real>& turn, std::size_t path) {
        const std::size_t size = last.size();
        const std::size_t first = path * (kSamplesPerTurn + 1);
        for (std::size_t row = first; row <= first + kSamplesPerTurn; ++row) {
            if (!(turn.errors[row] < CauchyTuning::kCoarsestSample)) return State::lost;
            error = std::max(error, turn.errors[row]);
            std::ranges::copy(std::span(turn.points).subspan(row * size, size), last.begin());
            if (row < first + kSamplesPerTurn) samples.push_back(last);
        }
        return is_same_sample(samples.front(), last, error) ? State::closed : State::open;
    }

    /// The next turn begins here.
    Sample<Real> last;
    /// This bounds the relative error of every sample, and is never less than the accuracy that is wanted.
    double error;
    std::vector<Sample<Real>> samples = {};
};

}  // namespace pathwarp
