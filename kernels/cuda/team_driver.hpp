// The tracker's CUDA driver for teams of threads: a team is a lane, and takes paths from the queue until it is empty or
// the time is up.
#pragma once

#include "kernels/cuda/team_machine.hpp"
#include "kernels/cuda/time_slice.hpp"
#include "kernels/path_queue.hpp"
#include "kernels/tracker.hpp"

namespace pathwarp {

template <class Code, class Settings>
PATHWARP_INLINE void track_in_teams(const PathQueue& queue, const Settings& settings, const TimeSlice& slice,
                                    const typename Code::Constants& constants) {
    using Real = typename Code::Real;
    const long long start = clock64();
    extern __shared__ Complex<double> shared_cells[];
    TeamShare<Code>& share = *reinterpret_cast<TeamShare<Code>*>(shared_cells);
    TeamMachine<Code> machine(share, constants);
    Tracker<TeamMachine<Code>, Settings> tracker(machine, settings);
    const int row = machine.row();
    const int unknown = Code::unknown_of(row);
    const int team = machine.team();
    const auto load_parameters = [&](unsigned path) {
        for (int k = row; k < Code::kParameters; k += Code::kSize) {
            share.inputs[Code::kSize + k][team] =
                converted<Real>(queue.parameters[1ULL * queue.instances[path] * Code::kParameters + k]);
        }
    };
    unsigned path = slice.resumes ? slice.paths[grid_thread()] : 0;
    bool is_free = !slice.resumes || path >= queue.count;
    if (!is_free) {
        load_parameters(path);
        transfer_lane<true>(slice, tracker, machine, 1);
    }
    for (bool is_late = false;; is_late = clock64() - start > slice.ticks) {
        const bool takes_next = is_free && path < queue.count;
        if (takes_next && row == 0) share.next_path[team] = queue.take();
        __syncthreads();
        if (takes_next && (path = share.next_path[team]) < queue.count) {
            machine.point(0) = converted<Real>(queue.points[1ULL * path * Code::kSize + unknown]);
            load_parameters(path);
            if (row == 0) queue.reports[path].depth = 0;
            tracker.start(true, settings.first_depth, settings.first_depth + kFirstMilestone);
            is_free = false;
        }
        if (__syncthreads_and(is_free || is_late) != 0) break;
        tracker.cycle();  // a free team runs along, because the cycle has barriers
        if (is_free) continue;
        if (tracker.has_point_to_save())
            queue.points[1ULL * path * Code::kSize + unknown] = converted<double>(machine.point(0));
        is_free = tracker.has_ended();
        if (row == 0) report(tracker, queue.reports[path]);
    }
    slice.paths[grid_thread()] = path;
    if (is_free) return;
    *slice.is_unfinished = 1;
    transfer_lane<false>(slice, tracker, machine, 1);
}

}  // namespace pathwarp
