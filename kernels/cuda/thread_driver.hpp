// The tracker's CUDA driver: a thread is a lane, and takes paths from the queue until it is empty or the time is up.
#pragma once

#include "kernels/cuda/single.hpp"
#include "kernels/cuda/time_slice.hpp"
#include "kernels/path_queue.hpp"
#include "kernels/solo_machine.hpp"
#include "kernels/tracker.hpp"

namespace pathwarp {

/// Every thread of a warp must call this. The store's kOutlivesLaunch tells whether its numbers need no saving.
template <class Store, class Settings>
PATHWARP_INLINE void track_in_thread(Store& store, const PathQueue& queue, const Settings& settings,
                                     const TimeSlice& slice) {
    using Real = typename Store::Real;
    const long long start = clock64();
    SoloMachine<Store> machine(store);
    Tracker<SoloMachine<Store>, Settings> tracker(machine, settings);
    const int size = store.layout().size;
    const int saved_coordinates = Store::kOutlivesLaunch ? 0 : size;
    const auto load_parameters = [&](unsigned path) {
        const int count = store.layout().parameter_count;
        PATHWARP_UNROLL
        for (int k = 0; k < count; ++k)
            machine.parameter(k) = converted<Real>(queue.parameters[1ULL * queue.instances[path] * count + k]);
    };
    unsigned path = slice.resumes ? slice.paths[grid_thread()] : 0;
    bool is_free = !slice.resumes || path >= queue.count;
    if (!is_free) {
        load_parameters(path);
        transfer_lane<true>(slice, tracker, machine, saved_coordinates);
    }
    for (bool is_late = false;; is_late = clock64() - start > slice.ticks) {
        if (is_free && path < queue.count && (path = queue.take()) < queue.count) {
            PATHWARP_UNROLL
            for (int i = 0; i < size; ++i) machine.point(i) = converted<Real>(queue.points[1ULL * path * size + i]);
            load_parameters(path);
            queue.reports[path].depth = 0;
            tracker.start(true, settings.first_depth, settings.first_depth + kFirstMilestone);
            is_free = false;
        }
        // The vote also brings the warp together again, so that it runs the cycle in step.
        if (__all_sync(~0U, is_free || is_late)) break;
        if (is_free) continue;
        tracker.cycle();
        if (tracker.has_point_to_save()) {
            PATHWARP_UNROLL
            for (int i = 0; i < size; ++i) queue.points[1ULL * path * size + i] = converted<double>(machine.point(i));
        }
        is_free = tracker.has_ended();
        report(tracker, queue.reports[path]);
    }
    slice.paths[grid_thread()] = path;
    if (is_free) return;
    *slice.is_unfinished = 1;
    transfer_lane<false>(slice, tracker, machine, saved_coordinates);
}

}  // namespace pathwarp
