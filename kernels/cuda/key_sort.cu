#include <utility>

#include "kernels/cuda/key_sort.hpp"
#include "kernels/cuda/launch.hpp"

namespace pathwarp {
namespace {

/// A pass merges this many sorted runs into one. More take fewer launches and more comparisons.
constexpr unsigned kRunsMerged = 4;

/// Orders doubles as integers, which are far cheaper to compare on most devices.
__device__ long long rank_of(double key) {
    const long long bits = __double_as_longlong(key);
    return bits < 0 ? ~bits ^ (1ULL << 63U) : bits;
}

/// An item's new place is the number of items that come before it, in its own run and in those that join it.
__global__ void merge_runs(const KeyedPath* from, KeyedPath* to, unsigned count, unsigned segment, unsigned run) {
    const unsigned index = item_index();
    if (index >= count) return;
    const KeyedPath item = from[index];
    const unsigned within = index % segment;
    const unsigned first = index - within % (kRunsMerged * run);
    const unsigned end = min(min(first + kRunsMerged * run, index - within + segment), count);
    unsigned place = first + within % run;
    for (unsigned start = first; start < end; start += run) {
        if (start == index - within % run) continue;
        const long long bound = rank_of(item.key) + (start < index ? 1 : 0);
        unsigned low = start;
        for (unsigned high = min(start + run, end); low < high;) {
            const unsigned middle = (low + high) / 2;
            if (rank_of(from[middle].key) < bound) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        place += low - start;
    }
    to[place] = item;
}

}  // namespace

void KeySorter::load_kernel() { load_kernels(merge_runs); }

void KeySorter::reserve(std::size_t count) {
    items_.reserve(count);
    spare_.reserve(count);
}

const KeyedPath* KeySorter::enqueue(unsigned count, unsigned segment, cudaStream_t stream) const {
    KeyedPath* from = items_.data();
    KeyedPath* to = spare_.data();
    for (unsigned run = 1; run < segment; run *= kRunsMerged) {
        launch_for_each(merge_runs, count, stream, from, to, count, segment, run);
        std::swap(from, to);
    }
    return from;
}

}  // namespace pathwarp
