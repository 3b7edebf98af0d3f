// The tracker's CUDA driver: a thread is a lane, and takes paths from the queue until it is empty.
#pragma once

#include "kernels/path_queue.hpp"
#include "kernels/solo_machine.hpp"
#include "kernels/tracker.hpp"

namespace pathwarp {

/// Every thread of a warp must call this.
template <class Store>
PATHWARP_INLINE void track_in_thread(Store& store, const PathQueue& queue, const TrackSettings& settings) {
    SoloMachine<Store> machine(store);
    Tracker<SoloMachine<Store>> tracker(machine, settings);
    const int size = store.layout().size;
    const int parameter_count = store.layout().parameter_count;
    unsigned path = 0;
    for (bool is_free = true;;) {
        if (is_free && path < queue.count && (path = atomicAdd(queue.next, 1U)) < queue.count) {
            PATHWARP_UNROLL
            for (int i = 0; i < size; ++i) machine.point(i) = queue.points[1ULL * path * size + i];
            PATHWARP_UNROLL
            for (int k = 0; k < parameter_count; ++k) {
                machine.parameter(k) = queue.parameters[1ULL * queue.instances[path] * parameter_count + k];
            }
            queue.reports[path].depth = 0;
            tracker.start(true, settings.first_depth, settings.first_depth + kFirstMilestone);
            is_free = false;
        }
        // The vote also brings the warp together again, so that it runs the cycle in step.
        if (__all_sync(~0U, is_free)) return;
        if (is_free) continue;
        tracker.cycle();
        if (tracker.has_point_to_save()) {
            PATHWARP_UNROLL
            for (int i = 0; i < size; ++i) queue.points[1ULL * path * size + i] = machine.point(i);
        }
        is_free = tracker.has_ended();
        report(tracker, queue.reports[path]);
    }
}

}  // namespace pathwarp
