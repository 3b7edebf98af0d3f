// The Cauchy endgame for one path, in any of the host's precisions. The path closes after as many turns around s = 0
// as its winding number, and its mean over those turns is its end.
#pragma once

#include "endgame/caution.hpp"
#include "endgame/circle_samples.hpp"
#include "endgame/host_machine.hpp"
#include "endgame/rescue.hpp"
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
    CauchyLoop(const RescueTask& task, const TrackSettings& settings, double accuracy)
        : task_(task),
          store_(task.complex_time_program(), task.parameters),
          machine_(store_),
          settings_(on_a_circle(settings)),
          accuracy_(accuracy) {}

    CauchyEstimate estimate(const ExactPoint& start, double depth) {
        machine_.follow_circle(depth);
        machine_.load(start);
        Tracker tracker(machine_, settings_);
        tracker.start(true, Real(0.0), Real(0.0));
        std::vector<Sample<Real>> samples;
        for (int sample = 0; sample <= most_turns_at(depth) * kSamplesPerTurn; ++sample) {
            if (!reach_sample(tracker, sample) || machine_.polish(accuracy_ * CauchyTuning::kPolishShare) > accuracy_) {
                return {.status = CauchyEstimate::Status::needs_precision};
            }
            Sample<Real> here(&machine_.point(0), &machine_.point(0) + machine_.size());
            if (sample > 0 && sample % kSamplesPerTurn == 0 && is_same_sample(samples.front(), here, accuracy_)) {
                std::optional<ExactPoint> end = CircleSamples<Real>(std::move(samples), accuracy_).finite_end();
                if (!end) return {};
                return {CauchyEstimate::Status::found, std::move(*end), sample / kSamplesPerTurn};
            }
            samples.push_back(std::move(here));
        }
        return {};
    }

private:
    bool reach_sample(Tracker<HostMachine<Real>>& tracker, int sample) {
        for (int cycle = 0; cycle < CauchyTuning::kMostCyclesPerSample && !tracker.has_ended() && !task_.must_stop();
             ++cycle) {
            tracker.cycle();
            task_.charge(1, HostMachine<Real>::kPrice);
            if (tracker.has_point_to_save()) return to_double(tracker.depth()) == sample * kMilestoneSpacing;
        }
        return false;
    }

    const RescueTask& task_;
    HostStore<Real> store_;
    HostMachine<Real> machine_;
    TrackSettings settings_;
    double accuracy_;
};

}  // namespace pathwarp
