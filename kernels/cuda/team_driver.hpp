// The tracker's CUDA driver for teams of threads: a team is a lane, and takes paths from the queue until it is empty.
#pragma once

#include "kernels/cuda/team_machine.hpp"
#include "kernels/path_queue.hpp"
#include "kernels/tracker.hpp"

namespace pathwarp {

template <class Code>
PATHWARP_INLINE void track_in_teams(const PathQueue& queue, const TrackSettings& settings,
                                    const typename Code::Constants& constants) {
    extern __shared__ Complex<double> shared_cells[];
    TeamShare<Code>& share = *reinterpret_cast<TeamShare<Code>*>(shared_cells);
    TeamMachine<Code> machine(share, constants);
    Tracker<TeamMachine<Code>> tracker(machine, settings);
    const int row = machine.row();
    const int unknown = Code::unknown_of(row);
    const int team = machine.team();
    unsigned path = 0;
    for (bool is_free = true;;) {
        const bool takes_next = is_free && path < queue.count;
        if (takes_next && row == 0) share.next_path[team] = atomicAdd(queue.next, 1U);
        __syncthreads();
        if (takes_next && (path = share.next_path[team]) < queue.count) {
            machine.point(0) = queue.points[1ULL * path * Code::kSize + unknown];
            for (int k = row; k < Code::kParameters; k += Code::kSize) {
                share.inputs[Code::kSize + k][team] =
                    queue.parameters[1ULL * queue.instances[path] * Code::kParameters + k];
            }
            if (row == 0) queue.reports[path].depth = 0;
            tracker.start(true, settings.first_depth, settings.first_depth + kFirstMilestone);
            is_free = false;
        }
        if (__syncthreads_and(is_free) != 0) return;
        tracker.cycle();  // a free team runs along, because the cycle has barriers
        if (is_free) continue;
        if (tracker.has_point_to_save()) queue.points[1ULL * path * Code::kSize + unknown] = machine.point(0);
        is_free = tracker.has_ended();
        if (row == 0) report(tracker, queue.reports[path]);
    }
}

}  // namespace pathwarp
