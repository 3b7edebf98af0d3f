#include "endgame/wide_loop.hpp"

#include "endgame/host_machine.hpp"

namespace pathwarp {
namespace {

/// Gives nothing if a sample does not reach the accuracy.
template <class Real>
std::optional<CircleSamples<Real>> polished(const std::vector<Sample<dd_real>>& samples, const RescueTask& task,
                                            double depth, double accuracy) {
    HostStore<Real> store(task.complex_time_program(), task.parameters);
    HostMachine<Real> machine(store);
    machine.follow_circle(depth);
    std::vector<Sample<Real>> better;
    for (const Sample<dd_real>& sample : samples) {
        machine.set_time(Real(kMilestoneSpacing * static_cast<double>(better.size())), false);
        machine.load(exact_sample(sample));
        for (int i = 0; i < machine.size(); ++i) machine.scale(i) = norm(machine.point(i)) + 1.0;
        if (is_set(task.cancel) || machine.polish(accuracy * CauchyTuning::kPolishShare) > accuracy)
            return std::nullopt;
        better.emplace_back(&machine.point(0), &machine.point(0) + machine.size());
    }
    return CircleSamples<Real>(std::move(better), accuracy);
}

}  // namespace

Sample<dd_real> wide_row(const Point& heads, const Point& tails, std::size_t row, std::size_t size) {
    Sample<dd_real> sample;
    for (std::size_t k = row * size; k < (row + 1) * size; ++k)
        sample.push_back({{heads[k].real(), tails[k].real()}, {heads[k].imag(), tails[k].imag()}});
    return sample;
}

ExactPoint exact_sample(const Sample<dd_real>& sample) {
    ExactPoint point;
    for (const Complex<dd_real>& x : sample) point.push_back(to_gaussian(x));
    return point;
}

WideLoop::State WideLoop::add_turn(const TurnSamples& turn, std::size_t path, std::size_t size) {
    const std::size_t first = path * (kSamplesPerTurn + 1);
    for (std::size_t row = first; row <= first + kSamplesPerTurn; ++row) {
        if (!(turn.errors[row] < CauchyTuning::kCoarsestSample)) return State::lost;
        error_ = std::max({error_, turn.errors[row], CauchyTuning::kFinestSample});
        last_ = wide_row(turn.heads, turn.tails, row, size);
        if (row < first + kSamplesPerTurn) samples_.push_back(last_);
    }
    return is_same_sample(samples_.front(), last_, error_) ? State::closed : State::open;
}

/// MPFR is not spent on a loop that fails already at the accuracy that it has.
template <class Judge>
auto WideLoop::judged(const RescueTask& task, double depth, int bits, Judge judge) const {
    const double accuracy = std::ldexp(1.0, -bits);
    auto verdict = judge(CircleSamples<dd_real>(samples_, std::max(error_, accuracy)));
    if (!verdict || error_ <= accuracy) return verdict;
    const auto judge_if = [&](const auto& samples) { return samples ? judge(*samples) : decltype(verdict)(); };
    const double lost_bits = kPrecisionBits<dd_real> + std::log2(error_);
    if (bits + lost_bits + CauchyTuning::kSpareBits <= 256)
        return judge_if(polished<BigFloat<256>>(samples_, task, depth, accuracy));
    return judge_if(polished<BigFloat<1024>>(samples_, task, depth, accuracy));
}

std::optional<ExactPoint> WideLoop::finite_end(const RescueTask& task, double depth, int bits) const {
    return judged(task, depth, bits, [](const auto& samples) { return samples.finite_end(); });
}

bool WideLoop::ends_at_infinity(const RescueTask& task, double depth, int bits) const {
    return judged(task, depth, bits, [](const auto& samples) { return samples.ends_at_infinity(); });
}

}  // namespace pathwarp
