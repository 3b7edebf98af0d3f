// A path's way around s = 0, as the lanes of double-doubles have sampled it.
#pragma once

#include "endgame/circle_samples.hpp"
#include "endgame/rescue.hpp"
#include "kernels/cpu/cpu_engine.hpp"

namespace pathwarp {

class WideLoop {
public:
    enum class State { open, closed, lost };

    /// Takes in the turn that this path of a chunk has made. It began where the last one ended.
    State add_turn(const TurnSamples& turn, std::size_t path, std::size_t size);

    int winding() const { return static_cast<int>(samples_.size()) / kSamplesPerTurn; }
    /// The last turn ended here.
    const Sample<dd_real>& last() const { return last_; }

    /// These judge a closed loop at this depth to so many bits.
    std::optional<ExactPoint> finite_end(const RescueTask& task, double depth, int bits) const;
    bool ends_at_infinity(const RescueTask& task, double depth, int bits) const;

private:
    template <class Judge>
    auto judged(const RescueTask& task, double depth, int bits, Judge judge) const;

    std::vector<Sample<dd_real>> samples_;
    Sample<dd_real> last_;
    /// This is the largest relative error of a sample.
    double error_ = 0;
};

/// Reads `size` numbers from this row of heads and tails.
Sample<dd_real> wide_row(const Point& heads, const Point& tails, std::size_t row, std::size_t size);

ExactPoint exact_sample(const Sample<dd_real>& sample);

}  // namespace pathwarp
