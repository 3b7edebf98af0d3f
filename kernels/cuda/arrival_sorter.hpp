// Compacts the paths that arrived, and sorts them by their points' keys, on the device.
#pragma once

#include <cstdint>

#include "kernels/cuda/key_sort.hpp"
#include "kernels/path_queue.hpp"

namespace pathwarp {

class ArrivalSorter {
public:
    void load();
    /// `targets` is in device memory, like the queue. Waits for the stream.
    std::vector<unsigned> sort(const PathQueue& queue, int size, const std::uint64_t* targets, cudaStream_t stream);

private:
    KeySorter sorter_;
};

}  // namespace pathwarp
