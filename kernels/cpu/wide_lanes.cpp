#include "kernels/cpu/lane_driver.hpp"
#include "kernels/cpu/wide_pack.hpp"

namespace pathwarp::PATHWARP_ISA {
namespace {

struct WideStore : LaneStore<WidePack> {
    /// Arithmetic takes the time here, so the solver that saves loads would only add code.
    static constexpr bool kIsInMemory = false;

    WideStore(const LaneJob& job, void* workspace) : LaneStore(job, workspace) {
        for (int k = 0; k < job.layout.constant_count; ++k) constant(k).tail = job.constant_tails[k];
    }
};

/// On a circle, the tracker's depth stands for the angle.
class WideMachine : public SoloMachine<WideStore> {
public:
    WideMachine(WideStore& store, const LaneCircle* circle) : SoloMachine(store), circle_(circle) {}

    /// Twelve digits are enough on a circle, because the samples are polished at their exact times.
    void set_time(const WidePack& depth, const PackMask& at_end) {
        if (circle_ == nullptr) return SoloMachine::set_time(depth, at_end);
        constexpr int kSquarings = 6;
        const Pack angle = depth.head * (kAngleRate / (1 << kSquarings));
        Complex<Pack> turn{1.0, 0.0};
        for (int order = 8; order > 0; --order) turn = {1.0 - turn.im * angle / order, turn.re * angle / order};
        for (int k = 0; k < kSquarings; ++k) turn = turn * turn;
        time() = {{turn.re * circle_->radius, 0.0}, {turn.im * circle_->radius, 0.0}};
    }

    [[gnu::noinline]] void linearize(bool with_tangent) {
        SoloMachine::linearize(with_tangent);
        for (int i = 0; i < size() && with_tangent && circle_ != nullptr; ++i)
            tangent(i) = {tangent(i).im * kAngleRate, tangent(i).re * -kAngleRate};
    }

private:
    static constexpr double kAngleRate = 2 * 3.141592653589793 / (kSamplesPerTurn * kMilestoneSpacing);

    const LaneCircle* circle_;
};

/// The cosine of a multiple of 45 degrees.
void set_cosine(WidePack& target, int lane, unsigned eighths) {
    static_assert(kSamplesPerTurn == 8);
    constexpr double kHeads[] = {1, 0x1.6a09e667f3bcdp-1, 0, -0x1.6a09e667f3bcdp-1};
    constexpr double kTails[] = {0, -0x1.bdd3413b26456p-55, 0, 0x1.bdd3413b26456p-55};
    const double sign = eighths % 8 < 4 ? 1 : -1;
    target.head.set(lane, sign * kHeads[eighths % 4]);
    target.tail.set(lane, sign * kTails[eighths % 4]);
}

void load_sample(const LaneJob& job, WideMachine& machine, int lane, unsigned sample) {
    for (long i = 0, at = static_cast<long>(sample) * job.layout.size; i < job.layout.size; ++i, ++at) {
        set_lane(machine.point(static_cast<int>(i)), lane, job.circle->heads[at]);
        set_tails(machine.point(static_cast<int>(i)), lane, job.circle->tails[at]);
    }
    const long row = job.queue.instances[sample / (kSamplesPerTurn + 1)];
    for (int k = 0; k < job.layout.parameter_count; ++k) {
        set_lane(machine.parameter(k), lane, job.queue.parameters[row * job.layout.parameter_count + k]);
        set_tails(machine.parameter(k), lane, job.parameter_tails[row * job.layout.parameter_count + k]);
    }
    set_cosine(machine.time().re, lane, sample % (kSamplesPerTurn + 1));
    set_cosine(machine.time().im, lane, sample % (kSamplesPerTurn + 1) + 6);
}

/// A lane stops by its own corrections alone, so that its result does not depend on its neighbours. Returns the
/// length of the last.
Pack polish(WideMachine& machine, double accuracy) {
    constexpr double kLeastGain = 4;
    Pack last(1.0);
    for (PackMask is_open(true); any(is_open);) {
        for (int i = 0; i < machine.size(); ++i) machine.scale(i) = norm(machine.point(i)) + 1.0;
        machine.linearize(false);
        Pack sum(0.0);
        for (int i = 0; i < machine.size(); ++i) {
            assign_where(is_open, machine.point(i), machine.point(i) - machine.correction(i));
            sum = sum + norm(machine.correction(i)).head / machine.scale(i).head;
        }
        const Pack length = square_root(sum);
        const PackMask goes_on = (length > accuracy) & (length * kLeastGain < last);
        assign_where(is_open, last, length);
        is_open = is_open & goes_on;
    }
    return last;
}

}  // namespace

void track_wide_lanes(const LaneJob& job, void* workspace) {
    WideStore store(job, workspace);
    WideMachine machine(store, job.circle);
    const bool is_circling = job.circle != nullptr;
    const double first_milestone = is_circling ? 0 : pathwarp::larger(job.start_depth, kFirstMilestone);
    track_queue(job, machine, first_milestone, [is_circling](const Tracker<WideMachine>& tracker) {
        return tracker.has_ended() | (PackMask(is_circling) & (tracker.depth() >= kSamplesPerTurn * kMilestoneSpacing));
    });
}

void polish_wide_lanes(const LaneJob& job, void* workspace) {
    WideStore store(job, workspace);
    WideMachine machine(store, job.circle);
    const unsigned count = job.queue.count * (kSamplesPerTurn + 1);
    for (unsigned first = 0; (first = __atomic_fetch_add(job.queue.next, kLanes, __ATOMIC_RELAXED)) < count;) {
        if (job.cancel != nullptr && job.cancel->load()) return;
        for (int lane = 0; lane < kLanes; ++lane) load_sample(job, machine, lane, smaller(first + lane, count - 1));
        machine.time() = machine.time() * WidePack(job.circle->radius);
        const Pack errors = polish(machine, job.circle->accuracy);
        for (int lane = 0; lane < kLanes && first + lane < count; ++lane) {
            job.circle->errors[first + lane] = errors.get(lane);
            for (int i = 0; i < job.layout.size; ++i) {
                const long at = static_cast<long>(first + lane) * job.layout.size + i;
                job.circle->heads[at] = get_lane(machine.point(i), lane);
                job.circle->tails[at] = get_tails(machine.point(i), lane);
            }
        }
    }
}

}  // namespace pathwarp::PATHWARP_ISA
