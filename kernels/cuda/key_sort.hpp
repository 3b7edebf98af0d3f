// Sorts paths by a key on the device. CUB's and Thrust's sorts would take an earlier error of the caller's thread for
// their own.
#pragma once

#include "kernels/arithmetic.hpp"
#include "kernels/cuda/runtime.hpp"

namespace pathwarp {

struct KeyedPath {
    double key;
    unsigned path;
};

class KeySorter {
public:
    static void load_kernel();
    /// Makes room for so many items.
    void reserve(std::size_t count);
    /// The caller writes the items here. No key may be NaN.
    KeyedPath* items() const { return items_.data(); }

    /// Sorts each run of `segment` items, keeps the order of equal keys, and tells where the result will be. This only
    /// enqueues.
    const KeyedPath* enqueue(unsigned count, unsigned segment, cudaStream_t stream) const;

private:
    DeviceBuffer<KeyedPath> items_;
    DeviceBuffer<KeyedPath> spare_;
};

}  // namespace pathwarp
