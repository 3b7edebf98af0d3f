// Runs the tracker on a queue of paths, in lanes of doubles or floats. The wide lanes share its store.
#pragma once

#include "kernels/cpu/lanes.hpp"
#include "kernels/cpu/pack.hpp"
#include "kernels/interpreter.hpp"
#include "kernels/solo_machine.hpp"
#include "kernels/tracker.hpp"

namespace pathwarp::PATHWARP_ISA {

/// A store for SoloMachine in a thread's workspace, which interprets the program.
template <class Number>
class LaneStore {
public:
    using Real = Number;

    LaneStore(const LaneJob& job, void* workspace)
        : job_(job), layout_(job.layout), cells_(static_cast<Complex<Real>*>(workspace)) {
        for (int k = 0; k < cells_of_path(layout_); ++k) cells_[k] = {0.0, 0.0};
        for (int k = 0; k < layout_.constant_count; ++k) constant(k) = job.constants[k];
    }

    PATHWARP_INLINE const LaneJob& job() const { return job_; }
    PATHWARP_INLINE const Layout& layout() const { return layout_; }
    PATHWARP_INLINE Complex<Real>& cell(int k) const { return cells_[k]; }
    PATHWARP_INLINE Complex<Real>& scratch_cell(int k) const { return cells_[layout_.cell_count + k]; }
    PATHWARP_INLINE Complex<Real>& difference_cell(int k) const { return scratch_cell(2 * layout_.size + k); }
    PATHWARP_INLINE Real& constant(int k) const { return reinterpret_cast<Real*>(cells_ + layout_.constants)[k]; }
    PATHWARP_INLINE void evaluate_row(int /*row*/) const {}
    PATHWARP_INLINE const int* sparse_table() const { return job_.sparse_table; }
    PATHWARP_INLINE const LaneCode& code(bool with_drifts) const {
        return with_drifts ? job_.second_code : job_.first_code;
    }
    PATHWARP_INLINE void evaluate(bool with_drifts) const { interpret_program(code(with_drifts), &cells_->re); }

private:
    [[gnu::noinline]] static void interpret_program(const LaneCode& code, Real* slots) {
        interpret(code.instructions, code.length, [slots](int k) -> Real& { return slots[k]; });
    }

    const LaneJob& job_;
    const Layout layout_;
    Complex<Real>* const cells_;
};

/// Bit k tells of lane k.
PATHWARP_INLINE unsigned bits_of(const PackMask& lanes) {
    unsigned bits = 0;
#if PATHWARP_REGISTER_LANES == 4
    for (int r = 0; r < kRegisters; ++r)
        bits |= PATHWARP_INTRINSIC(_mm256_movemask, )(reinterpret_cast<Register>(lanes.part[r]))
                << (r * kRegisterLanes);
#elif PATHWARP_REGISTER_LANES == 8
    for (int r = 0; r < kRegisters; ++r) bits |= unsigned{lanes.part[r]} << (r * kRegisterLanes);
#else
    for (int lane = 0; lane < kLanes; ++lane) bits |= (lanes.get(lane) ? 1U : 0U) << lane;
#endif
    return bits;
}

/// A test for each lane would be a branch that the processor cannot predict.
template <class Visit>
PATHWARP_INLINE void for_each_lane(unsigned bits, Visit visit) {
    for (; bits != 0; bits &= bits - 1) visit(__builtin_ctz(bits));
}

/// Moves paths between the queue and the lanes.
template <class Machine>
class Dispatcher {
public:
    using Real = typename Machine::Real;

    Dispatcher(const LaneJob& job, Machine& machine) : job_(job), queue_(job.queue), machine_(machine) {}

    PATHWARP_INLINE bool is_busy() const { return busy_ != 0; }

    /// Gives each of `lanes` the next path. Once the queue is empty, a lane idles on a harmless point.
    void refill(const PackMask& lanes) {
        for_each_lane(bits_of(lanes), [&](int lane) {
            const unsigned next = queue_.take();
            const bool is_taken = next < queue_.count;
            busy_ = is_taken ? busy_ | 1U << lane : busy_ & ~(1U << lane);
            const unsigned path = path_[lane] = is_taken ? next : 0;
            for (int i = 0; i < job_.layout.size; ++i) {
                set_lane(machine_.point(i), lane, is_taken ? point(path)[i] : Complex<double>{1, 0});
            }
            const long count = job_.layout.parameter_count;
            for (int k = 0; k < count; ++k) {
                const long at = queue_.instances[path] * count + k;
                set_lane(machine_.parameter(k), lane, queue_.parameters[at]);
            }
            if (is_taken) queue_.reports[path].depth = 0;
        });
    }

    /// This and the next pass over idle lanes.
    void keep_points(const PackMask& lanes, const Real& depth) {
        for_each_lane(bits_of(lanes) & busy_, [&](int lane) {
            for (int i = 0; i < job_.layout.size; ++i) point(path_[lane])[i] = get_lane(machine_.point(i), lane);
            queue_.reports[path_[lane]].depth = depth.get(lane);
        });
    }

    void report(const PackMask& lanes, const Real& end, const Real& cycles) {
        for_each_lane(bits_of(lanes) & busy_, [&](int lane) {
            queue_.reports[path_[lane]].end = static_cast<PathEnd>(end.get(lane));
            queue_.reports[path_[lane]].cycles = static_cast<int>(cycles.get(lane));
        });
    }

private:
    Complex<double>* point(unsigned path) const { return queue_.points + static_cast<long>(path) * job_.layout.size; }

    const LaneJob& job_;
    const PathQueue& queue_;
    Machine& machine_;
    unsigned busy_ = 0;
    unsigned path_[kLanes] = {};
};

template <class Store>
PATHWARP_INLINE void track_queue(const LaneJob& job, Store& store) {
    SoloMachine machine(store);
    const TrackSettings settings = job.settings;
    Tracker tracker(machine, settings);
    Dispatcher dispatcher(job, machine);
    // An idle lane starts again when it ends. If it went on, its numbers could become subnormal and slow all lanes
    // down.
    for (PackMask ended(true);; ended = tracker.has_ended()) {
        if (any(ended)) {
            dispatcher.report(ended, tracker.end(), tracker.cycles());
            dispatcher.refill(ended);
            if (!dispatcher.is_busy() || (job.cancel != nullptr && job.cancel->load())) return;
            tracker.start(ended, settings.first_depth, settings.first_depth + kFirstMilestone);
        }
        tracker.cycle();
        dispatcher.keep_points(tracker.has_point_to_save(), tracker.depth());
    }
}

}  // namespace pathwarp::PATHWARP_ISA
