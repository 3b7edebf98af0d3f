// The Cauchy endgame. Near s = 0 a finite path is a power series in s^(1/c), where c is its winding number.
// So it closes after c turns around 0, and its mean over those turns is its end.
// See Morgan, Sommese and Wampler, "Computing singular solutions to nonlinear analytic systems", 1990.
#pragma once

#include "endgame/host_machine.hpp"
#include "endgame/tuning.hpp"
#include "kernels/engine.hpp"
#include "kernels/tracker.hpp"

namespace pathwarp {

struct CauchyEstimate {
    enum class Status { found, not_a_power_series, needs_precision };

    Status status = Status::not_a_power_series;
    ExactPoint point = {};
    int winding = 0;
};

template <class Real>
class CauchyLoop {
public:
    /// `accuracy` is the relative error that the estimate may have.
    CauchyLoop(const Program& complex_time, const ExactPoint& parameters, TrackSettings settings, double accuracy,
               const std::atomic<bool>* cancel)
        : store_(complex_time, parameters),
          machine_(store_),
          settings_(settings),
          accuracy_(accuracy),
          cancel_(cancel) {
        settings_.may_arrive = false;
        settings_.first_step = kMilestoneSpacing * CauchyTuning::kFirstStepShare;
        settings_.greatest_depth = settings_.divergence_depth = settings_.most_cycles = HUGE_VAL;
    }

    CauchyEstimate estimate(const ExactPoint& start, double depth) {
        machine_.follow_circle(depth);
        machine_.load(start);
        Tracker tracker(machine_, settings_);
        tracker.start(true, Real(0.0), Real(0.0));
        samples_.clear();
        const double most_turns = std::floor(depth * depth / CauchyTuning::kTurnDivisor);
        for (int sample = 0; sample <= most_turns * CauchyTuning::kSamplesPerTurn; ++sample) {
            if (!reach_sample(tracker, sample) || machine_.polish(accuracy_ * CauchyTuning::kPolishShare) > accuracy_) {
                return {.status = CauchyEstimate::Status::needs_precision};
            }
            if (sample > 0 && sample % CauchyTuning::kSamplesPerTurn == 0 && is_back_at_start())
                return average(sample / CauchyTuning::kSamplesPerTurn);
            samples_.emplace_back(&machine_.point(0), &machine_.point(0) + machine_.size());
        }
        return {};
    }

private:
    bool reach_sample(Tracker<HostMachine<Real>>& tracker, int sample) {
        for (int cycle = 0; cycle < CauchyTuning::kMostCyclesPerSample && !tracker.has_ended() && !is_set(cancel_);
             ++cycle) {
            tracker.cycle();
            if (tracker.has_point_to_save()) return to_double(tracker.depth()) == sample * kMilestoneSpacing;
        }
        return false;
    }

    bool is_negligible(const Complex<Real>& offset, int i) const {
        const Real tolerance = CauchyTuning::kNegligibleFactor * accuracy_;
        return norm(offset) <= (norm(samples_.front()[i]) + 1.0) * tolerance * tolerance;
    }

    bool is_back_at_start() {
        for (int i = 0; i < machine_.size(); ++i) {
            if (!is_negligible(machine_.point(i) - samples_.front()[i], i)) return false;
        }
        return true;
    }

    /// The mean of x exp(i k angle / c), which is the term of the series in s^(-k/c), plus aliases of high order.
    std::vector<Complex<Real>> term(int k, int winding) const {
        const Complex<Real> turn = machine_.direction(Real(k * kMilestoneSpacing) / Real(1.0 * winding));
        Complex<Real> weight{Real(1.0) / Real(static_cast<double>(samples_.size())), Real(0.0)};
        std::vector<Complex<Real>> sum(machine_.size());
        for (const std::vector<Complex<Real>>& sample : samples_) {
            for (int i = 0; i < machine_.size(); ++i) sum[i] = sum[i] + sample[i] * weight;
            weight = weight * turn;
        }
        return sum;
    }

    /// Negative powers betray a pole, a branch point inside the circle, or too few samples.
    CauchyEstimate average(int winding) const {
        for (int k = 1; k <= winding; ++k) {
            const std::vector<Complex<Real>> negative = term(k, winding);
            for (int i = 0; i < machine_.size(); ++i) {
                if (!is_negligible(negative[i], i)) return {};
            }
        }
        CauchyEstimate result{.status = CauchyEstimate::Status::found, .winding = winding};
        for (const Complex<Real>& mean : term(0, winding)) result.point.push_back(to_gaussian(mean));
        return result;
    }

    HostStore<Real> store_;
    HostMachine<Real> machine_;
    TrackSettings settings_;
    double accuracy_;
    const std::atomic<bool>* cancel_;
    std::vector<std::vector<Complex<Real>>> samples_;
};

}  // namespace pathwarp
