#include "kernels/cpu/wide_lanes.hpp"

#include "kernels/cpu/lane_driver.hpp"
#include "kernels/cpu/wide_pack.hpp"

namespace pathwarp::PATHWARP_ISA {
namespace {

constexpr long kKeptSamples = kSamplesPerTurn + 1;

template <int kLimbs>
struct WideStore : LaneStore<WidePack<kLimbs>> {
    /// Arithmetic takes the time here, so the solver that saves loads would only add code.
    static constexpr bool kIsInMemory = false;

    WideStore(const WideJob& job, void* workspace) : LaneStore<WidePack<kLimbs>>(job.lanes, workspace) {
        for (int k = 0; k < job.lanes.layout.constant_count * kLimbs; ++k)
            this->constant(k / kLimbs).limb[k % kLimbs] = job.constants[k];
    }
};

/// On a circle, the tracker's depth stands for the angle.
template <int kLimbs>
class WideMachine : public SoloMachine<WideStore<kLimbs>> {
public:
    using Real = WidePack<kLimbs>;

    WideMachine(WideStore<kLimbs>& store, const WideJob& job) : SoloMachine<WideStore<kLimbs>>(store), job_(job) {}

    /// The time need not be accurate, because a point is on its path whatever the time, and samples are polished.
    void set_time(const Real& depth, const PackMask& at_end) {
        if (job_.task == WideJob::Task::descend) {
            this->time().re = select(at_end, Pack(0.0), time_at_depth(depth.head()));
            return;
        }
        constexpr int kSquarings = 6;
        const Pack angle = depth.head() * (kAngleRate / (1 << kSquarings));
        Complex<Pack> turn{1.0, 0.0};
        for (int order = 8; order > 0; --order) turn = {1.0 - turn.im * angle / order, turn.re * angle / order};
        for (int k = 0; k < kSquarings; ++k) turn = turn * turn;
        this->time() = {turn.re * radius_, turn.im * radius_};
    }

    void set_time_of_samples(const int (&samples)[kLanes]) {
        static_assert(kSamplesPerTurn == 8);
        const double* half_root = job_.constants + static_cast<long>(job_.lanes.layout.constant_count) * kLimbs;
        const auto set_cosine = [&](Real& target, int lane, int eighths) {
            const double sign = (eighths + 1) % 8 < 4 ? 1 : -1;
            for (int k = 0; k < kLimbs; ++k) {
                const double on_an_axis = eighths % 4 == 0 && k == 0 ? 1 : 0;
                target.limb[k].set(lane, sign * (eighths % 2 == 1 ? half_root[k] : on_an_axis));
            }
        };
        for (int lane = 0; lane < kLanes; ++lane) {
            set_cosine(this->time().re, lane, samples[lane]);
            set_cosine(this->time().im, lane, samples[lane] + 6);
        }
        this->time() = this->time() * Real(radius_);
    }

    [[gnu::noinline]] void linearize(bool with_tangent) {
        SoloMachine<WideStore<kLimbs>>::linearize(with_tangent);
        for (int i = 0; i < this->size() && with_tangent && job_.task == WideJob::Task::turn; ++i)
            this->tangent(i) = {this->tangent(i).im * kAngleRate, this->tangent(i).re * -kAngleRate};
    }

    /// Gives the lane a path's parameters, and this row of points.
    void load(int lane, long path, const double* points, long row) {
        const auto read = [lane](Complex<Real>& cell, const double* numbers, long index) {
            cell.re.load(lane, numbers + 2 * index * kLimbs);
            cell.im.load(lane, numbers + (2 * index + 1) * kLimbs);
        };
        const int count = job_.lanes.layout.parameter_count;
        for (int i = 0; i < this->size(); ++i) read(this->point(i), points, row * this->size() + i);
        for (int k = 0; k < count; ++k) read(this->parameter(k), job_.parameters, path * count + k);
        if (job_.radii != nullptr) radius_.set(lane, job_.radii[path]);
    }

    /// An idle lane gets a harmless point, since subnormal numbers would slow all lanes down.
    void idle(int lane) {
        for (int i = 0; i < this->size() * kLimbs; ++i) {
            this->point(i / kLimbs).re.limb[i % kLimbs].set(lane, i % kLimbs == 0 ? 1 : 0);
            this->point(i / kLimbs).im.limb[i % kLimbs].set(lane, 0);
        }
    }

    void store(int lane, double* points, long row) {
        for (int i = 0; i < this->size(); ++i) {
            this->point(i).re.store(lane, points + 2 * (row * this->size() + i) * kLimbs);
            this->point(i).im.store(lane, points + (2 * (row * this->size() + i) + 1) * kLimbs);
        }
    }

private:
    static constexpr double kAngleRate = 2 * 3.141592653589793 / (kSamplesPerTurn * kMilestoneSpacing);

    const WideJob& job_;
    Pack radius_ = 1.0;
};

bool is_cancelled(const WideJob& job) { return job.lanes.cancel != nullptr && job.lanes.cancel->load(); }

/// Moves legs between the job and the lanes.
template <int kLimbs>
class LegDispatcher {
public:
    using Machine = WideMachine<kLimbs>;

    LegDispatcher(const WideJob& job, Machine& machine) : job_(job), machine_(machine) {}

    /// Returns false once every lane is idle.
    bool refill(const PackMask& lanes, Tracker<Machine>& tracker) {
        Pack depth = 0.0;
        for (int lane = 0; lane < kLanes; ++lane) {
            if (!lanes.get(lane)) continue;
            const unsigned next = __atomic_fetch_add(job_.lanes.queue.next, 1U, __ATOMIC_RELAXED);
            busy_.set(lane, next < job_.lanes.queue.count);
            paths_[lane] = busy_.get(lane) ? next : 0;
            machine_.load(lane, paths_[lane], job_.points, paths_[lane]);
            if (!busy_.get(lane)) machine_.idle(lane);
            if (busy_.get(lane) && !is_turning()) depth.set(lane, job_.legs[next].depth);
        }
        tracker.start(lanes, depth, is_turning() ? depth : larger(depth, Pack(kFirstMilestone)));
        return any(busy_);
    }

    /// Saves the points and the reports of the last cycle, and gives the lanes that are free.
    PackMask collect(const Tracker<Machine>& tracker) {
        PackMask is_free = tracker.has_ended();
        if (!any(is_free | tracker.has_point_to_save())) return is_free;
        for (int lane = 0; lane < kLanes; ++lane) {
            if (!busy_.get(lane)) continue;
            WideLeg& leg = job_.legs[paths_[lane]];
            leg.end = static_cast<PathEnd>(tracker.end().head().get(lane));
            if (is_free.get(lane) || tracker.has_point_to_save().get(lane))
                leg.cycles = tracker.cycles().head().get(lane);
            if (!tracker.has_point_to_save().get(lane)) continue;
            const double depth = tracker.depth().head().get(lane);
            if (is_turning()) {
                const auto sample = static_cast<long>(depth / kMilestoneSpacing);
                if (sample < kKeptSamples) machine_.store(lane, job_.samples, paths_[lane] * kKeptSamples + sample);
                if (sample >= kSamplesPerTurn) is_free.set(lane, true);
                continue;
            }
            machine_.store(lane, job_.points, paths_[lane]);
            leg.depth = depth;
            leg.is_growing = tracker.grows().get(lane);
            if (depth >= (leg.is_growing ? leg.pause_if_growing : leg.pause_if_finite)) is_free.set(lane, true);
        }
        return is_free;
    }

private:
    bool is_turning() const { return job_.task == WideJob::Task::turn; }

    const WideJob& job_;
    Machine& machine_;
    PackMask busy_{false};
    long paths_[kLanes] = {};
};

template <int kLimbs>
void track_legs(const WideJob& job, WideMachine<kLimbs>& machine) {
    Tracker tracker(machine, job.lanes.settings);
    LegDispatcher dispatcher(job, machine);
    for (PackMask is_free(true); !is_cancelled(job); is_free = dispatcher.collect(tracker)) {
        if (any(is_free) && !dispatcher.refill(is_free, tracker)) return;
        tracker.cycle();
    }
}

/// A lane stops by its own corrections alone, so that its result does not depend on its neighbours. Returns the
/// length of the last.
template <int kLimbs>
Pack polish(WideMachine<kLimbs>& machine, double accuracy) {
    constexpr double kLeastGain = 4;
    Pack last(1.0);
    for (PackMask is_open(true); any(is_open);) {
        for (int i = 0; i < machine.size(); ++i) machine.scale(i) = norm(machine.point(i)).head() + 1.0;
        machine.linearize(false);
        Pack sum(0.0);
        for (int i = 0; i < machine.size(); ++i) {
            assign_where(is_open, machine.point(i), machine.point(i) - machine.correction(i));
            sum = sum + norm(machine.correction(i)).head() / machine.scale(i).head();
        }
        const Pack length = square_root(sum);
        const PackMask goes_on = (length > accuracy) & (length * kLeastGain < last);
        assign_where(is_open, last, length);
        is_open = is_open & goes_on;
    }
    return last;
}

template <int kLimbs>
void polish_samples(const WideJob& job, WideMachine<kLimbs>& machine) {
    const long count = job.lanes.queue.count * kKeptSamples;
    for (long first = 0; (first = __atomic_fetch_add(job.lanes.queue.next, kLanes, __ATOMIC_RELAXED)) < count;) {
        if (is_cancelled(job)) return;
        int places_in_turn[kLanes];
        for (int lane = 0; lane < kLanes; ++lane) {
            const long sample = smaller(first + lane, count - 1);
            machine.load(lane, sample / kKeptSamples, job.samples, sample);
            places_in_turn[lane] = static_cast<int>(sample % kKeptSamples);
        }
        machine.set_time_of_samples(places_in_turn);
        const Pack errors = polish(machine, job.accuracy);
        for (int lane = 0; lane < kLanes && first + lane < count; ++lane) {
            job.errors[first + lane] = errors.get(lane);
            machine.store(lane, job.samples, first + lane);
        }
    }
}

template <int kLimbs>
void run_job(const WideJob& job, void* workspace) {
    WideStore<kLimbs> store(job, workspace);
    WideMachine<kLimbs> machine(store, job);
    job.task == WideJob::Task::polish ? polish_samples(job, machine) : track_legs(job, machine);
}

}  // namespace

void run_wide_lanes(const WideJob& job, void* workspace) {
    job.limbs == 2 ? run_job<2>(job, workspace) : run_job<4>(job, workspace);
}

}  // namespace pathwarp::PATHWARP_ISA
