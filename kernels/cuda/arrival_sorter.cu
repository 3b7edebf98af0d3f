#include "kernels/cuda/arrival_sorter.hpp"
#include "kernels/cuda/launch.hpp"
#include "kernels/point_key.hpp"

namespace pathwarp {
namespace {

__global__ void key_arrivals(PathQueue queue, int size, const std::uint64_t* targets, KeyedPath* items) {
    const unsigned path = item_index();
    if (path >= queue.count) return;
    const bool has_arrived = queue.reports[path].end == PathEnd::arrived;
    items[path] = {has_arrived ? point_key(queue.points + 1ULL * path * size, size, targets[path], 0) : HUGE_VAL, path};
}

}  // namespace

void ArrivalSorter::load() {
    load_kernels(key_arrivals);
    sorter_.reserve(0);
}

std::vector<unsigned> ArrivalSorter::sort(const PathQueue& queue, int size, const std::uint64_t* targets,
                                          cudaStream_t stream) {
    sorter_.reserve(queue.count);
    launch_for_each(key_arrivals, queue.count, stream, queue, size, targets, sorter_.items());
    std::vector<KeyedPath> sorted(queue.count);
    copy_bytes(sorted.data(), sorter_.enqueue(queue.count, queue.count, stream), sizeof(KeyedPath) * queue.count,
               stream);
    wait_for(stream);
    std::vector<unsigned> paths;
    for (const KeyedPath& next : sorted) {
        if (next.key < HUGE_VAL) paths.push_back(next.path);
    }
    return paths;
}

}  // namespace pathwarp
