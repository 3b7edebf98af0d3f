#include "kernels/cpu/lanes.hpp"

#include "kernels/cpu/pack.hpp"
#include "kernels/interpreter.hpp"
#include "kernels/solo_machine.hpp"
#include "kernels/tracker.hpp"

namespace pathwarp::PATHWARP_ISA {
namespace {

[[gnu::noinline]] void interpret_program(const LaneJob& job, Pack* slots) {
    interpret(job.code, job.code_length, [slots](int k) -> Pack& { return slots[k]; });
}

/// With a tridiagonal Jacobian the band is known to the compiler, which then unrolls the solver's inner loops.
template <bool kTridiagonal>
class PackStore {
public:
    using Real = Pack;
    static constexpr bool kIsInMemory = true;

    PackStore(const LaneJob& job, void* workspace)
        : job_(job), layout_(job.layout), cells_(static_cast<Complex<Pack>*>(workspace)) {
        for (int k = 0; k < layout_.cell_count + kTrackerCellsPerUnknown * layout_.size; ++k) cells_[k] = {0.0, 0.0};
        for (int k = 0; k < layout_.constant_count; ++k) slot(2 * layout_.constants + k) = job.constants[k];
    }

    PATHWARP_INLINE Layout layout() const {
        Layout known = layout_;
        if constexpr (kTridiagonal) {
            known.lower = 1;
            known.upper = 2;
            known.row_stride = 3;
            if (known.size < 3) __builtin_unreachable();
        }
        return known;
    }
    PATHWARP_INLINE Complex<Pack>& cell(int k) const { return cells_[k]; }
    PATHWARP_INLINE Complex<Pack>& scratch_cell(int k) const { return cells_[layout_.cell_count + k]; }
    PATHWARP_INLINE Complex<Pack>& difference_cell(int k) const { return scratch_cell(2 * layout_.size + k); }
    PATHWARP_INLINE void evaluate_row(int /*row*/) const {}
    PATHWARP_INLINE void evaluate() const {
        if (job_.compiled == nullptr) return interpret_program(job_, &slot(0));
        for (int r = 0; r < kRegisters; ++r) job_.compiled(&cells_->re.part[r]);
    }

private:
    PATHWARP_INLINE Pack& slot(int k) const { return reinterpret_cast<Pack*>(cells_)[k]; }

    const LaneJob& job_;
    const Layout layout_;
    Complex<Pack>* const cells_;
};

/// Moves paths between the queue and the lanes.
template <class Machine>
class Dispatcher {
public:
    Dispatcher(const LaneJob& job, Machine& machine) : job_(job), queue_(job.queue), machine_(machine) {}

    PATHWARP_INLINE const PackMask& busy() const { return busy_; }

    /// Gives each of `lanes` the next path. Once the queue is empty, a lane idles on a harmless point.
    void refill(const PackMask& lanes) {
        for (int lane = 0; lane < kLanes; ++lane) {
            if (!lanes.get(lane)) continue;
            const unsigned next = __atomic_fetch_add(queue_.next, 1U, __ATOMIC_RELAXED);
            busy_.set(lane, next < queue_.count);
            const unsigned path = path_[lane] = next < queue_.count ? next : 0;
            for (int i = 0; i < job_.layout.size; ++i) {
                set_lane(machine_.point(i), lane, busy_.get(lane) ? point(path)[i] : Complex<double>{1, 0});
            }
            const long count = job_.layout.parameter_count;
            for (int k = 0; k < count; ++k) {
                set_lane(machine_.parameter(k), lane, queue_.parameters[queue_.instances[path] * count + k]);
            }
            if (busy_.get(lane)) queue_.reports[path].depth = 0;
        }
    }

    void keep_points(const PackMask& lanes, const Pack& depth) {
        for (int lane = 0; lane < kLanes; ++lane) {
            if (!lanes.get(lane)) continue;
            for (int i = 0; i < job_.layout.size; ++i) point(path_[lane])[i] = get_lane(machine_.point(i), lane);
            queue_.reports[path_[lane]].depth = depth.get(lane);
        }
    }

    void report(const PackMask& lanes, const Pack& end, const Pack& cycles) {
        for (int lane = 0; lane < kLanes; ++lane) {
            if (!lanes.get(lane)) continue;
            queue_.reports[path_[lane]].end = static_cast<PathEnd>(end.get(lane));
            queue_.reports[path_[lane]].cycles = static_cast<int>(cycles.get(lane));
        }
    }

private:
    Complex<double>* point(unsigned path) const { return queue_.points + static_cast<long>(path) * job_.layout.size; }

    const LaneJob& job_;
    const PathQueue& queue_;
    Machine& machine_;
    PackMask busy_{false};
    unsigned path_[kLanes] = {};
};

template <bool kTridiagonal>
[[gnu::flatten]] void track_all(const LaneJob& job, void* workspace) {
    PackStore<kTridiagonal> store(job, workspace);
    SoloMachine machine(store);
    const TrackSettings settings = job.settings;
    Tracker tracker(machine, settings);
    Dispatcher dispatcher(job, machine);
    for (PackMask ended(true);; ended = tracker.has_ended() & dispatcher.busy()) {
        if (any(ended)) {
            dispatcher.report(ended & dispatcher.busy(), tracker.end(), tracker.cycles());
            dispatcher.refill(ended);
            if (!any(dispatcher.busy()) || (job.cancel != nullptr && job.cancel->load())) return;
            tracker.start(ended, 0.0, kFirstMilestone);
        }
        tracker.cycle();
        if (any(tracker.has_news())) dispatcher.keep_points(tracker.has_news() & dispatcher.busy(), tracker.depth());
    }
}

}  // namespace

void track_lanes(const LaneJob& job, void* workspace) {
    const Layout& layout = job.layout;
    if (layout.lower == 1 && layout.upper == 2 && layout.row_stride == 3) return track_all<true>(job, workspace);
    track_all<false>(job, workspace);
}

}  // namespace pathwarp::PATHWARP_ISA
