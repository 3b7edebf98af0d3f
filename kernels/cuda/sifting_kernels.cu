#include "kernels/cuda/launch.hpp"
#include "kernels/cuda/sifting_kernels.hpp"

namespace pathwarp {
namespace {

__device__ Complex<double>* point_of(const DeviceChunk& chunk, unsigned path) {
    return chunk.queue.points + 1ULL * path * chunk.size;
}

__global__ void set_starts(DeviceChunk chunk, unsigned long long* count) {
    const unsigned path = item_index();
    if (path >= chunk.queue.count || chunk.chosen[path] == 0) return;
    chunk.instances[path] = chunk.rule.make(path, chunk.size, point_of(chunk, path));
    if (chunk.proofs != nullptr) chunk.proofs[path] = {};
    if (count != nullptr) atomicAdd(count, 1);
}

__global__ void count_cycles(DeviceChunk chunk, unsigned long long* cycles) {
    const unsigned path = item_index();
    if (path < chunk.queue.count && chunk.chosen[path] != 0) atomicAdd(cycles, chunk.queue.reports[path].cycles);
}

__global__ void choose_paths(DeviceChunk chunk, Choice choice) {
    const unsigned path = item_index();
    if (path >= chunk.queue.count) return;
    chunk.chosen[path] = choice == Choice::all ? true
                         : choice == Choice::arrived
                             ? chunk.chosen[path] != 0 && chunk.queue.reports[path].end == PathEnd::arrived
                             : !chunk.proofs[path].holds;
}

__global__ void drop_roots(DeviceChunk chunk, DroppingRule dropping, PointPrint* prints, KeyedPath* items,
                           DeviceCounts* counts) {
    const unsigned path = item_index();
    if (path >= chunk.queue.count) return;
    const Proof proof = chunk.proofs[path];
    const bool is_dropped = dropping.drops(proof, point_of(chunk, path), chunk.size);
    chunk.chosen[path] = !is_dropped;
    items[path] = {HUGE_VAL, path};
    if (!(dropping.has_whole_targets ? proof.holds : is_dropped)) return;
    prints[path] = print_of(point_of(chunk, path), chunk.size, chunk.rule.target(path, chunk.instances[path]),
                            tolerance_of_root(proof.radius, chunk.size), chunk.rule.first_path + path);
    items[path].key = prints[path].low();
    atomicAdd(&counts->prints, 1U);
}

__global__ void order_prints(const PointPrint* from, const KeyedPath* order, PointPrint* to,
                             const DeviceCounts* counts) {
    if (item_index() < counts->prints) to[item_index()] = from[order[item_index()].path];
}

__global__ void compare_prints(DeviceChunk chunk, const PointPrint* prints, const DeviceCounts* counts) {
    keep_matches(prints, counts->prints, item_index(), chunk.rule.first_path, chunk.chosen);
}

__global__ void gather_paths(DeviceChunk chunk, KeptPaths kept, DeviceCounts* counts) {
    const unsigned path = item_index();
    if (path >= chunk.queue.count || chunk.chosen[path] == 0) return;
    const unsigned place = atomicAdd(&counts->kept, 1U);
    kept.places[place] = path;
    for (int i = 0; i < chunk.size; ++i) kept.points[1ULL * place * chunk.size + i] = point_of(chunk, path)[i];
    kept.reports[place] = chunk.queue.reports[path];
    kept.proofs[place] = chunk.proofs[path];
}

}  // namespace

void load_sifting_kernels() {
    load_kernels(set_starts, count_cycles, choose_paths, drop_roots, order_prints, compare_prints, gather_paths);
    KeySorter::load_kernel();
}

void enqueue_starts(const DeviceChunk& chunk, unsigned long long* count, cudaStream_t stream) {
    launch_for_each(set_starts, chunk.queue.count, stream, chunk, count);
}

void enqueue_cycle_count(const DeviceChunk& chunk, unsigned long long* cycles, cudaStream_t stream) {
    launch_for_each(count_cycles, chunk.queue.count, stream, chunk, cycles);
}

void enqueue_choice(const DeviceChunk& chunk, Choice choice, cudaStream_t stream) {
    launch_for_each(choose_paths, chunk.queue.count, stream, chunk, choice);
}

void enqueue_dropping(const DeviceChunk& chunk, const DroppingRule& dropping, const KeySorter& sorter,
                      PointPrint* prints, DeviceCounts* counts, cudaStream_t stream) {
    const unsigned count = chunk.queue.count;
    launch_for_each(drop_roots, count, stream, chunk, dropping, prints + count, sorter.items(), counts);
    const KeyedPath* order = sorter.enqueue(count, count, stream);
    launch_for_each(order_prints, count, stream, prints + count, order, prints, counts);
    if (dropping.has_whole_targets) launch_for_each(compare_prints, count, stream, chunk, prints, counts);
}

void enqueue_gathering(const DeviceChunk& chunk, const KeptPaths& kept, DeviceCounts* counts, cudaStream_t stream) {
    launch_for_each(gather_paths, chunk.queue.count, stream, chunk, kept, counts);
}

}  // namespace pathwarp
