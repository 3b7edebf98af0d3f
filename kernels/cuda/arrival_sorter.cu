#include <thrust/copy.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/sort.h>
#include <thrust/system/cuda/execution_policy.h>
#include <thrust/transform.h>

#include "kernels/cuda/arrival_sorter.hpp"
#include "kernels/point_key.hpp"

namespace pathwarp {
namespace {

struct HasArrived {
    __device__ bool operator()(unsigned path) const { return reports[path].end == PathEnd::arrived; }
    const PathReport* reports;
};

struct KeyOfPath {
    __device__ double operator()(unsigned path) const {
        return point_key(points + 1ULL * path * size, size, targets[path], 0);
    }
    const Complex<double>* points;
    const std::uint64_t* targets;
    int size;
};

/// Selects Thrust's merge sort, which takes a fraction of the radix sort's time to compile.
struct IsLess {
    __device__ bool operator()(double left, double right) const { return left < right; }
};

}  // namespace

std::vector<unsigned> ArrivalSorter::sort(const PathQueue& queue, int size, const std::uint64_t* targets,
                                          cudaStream_t stream) try {
    const auto policy = thrust::cuda::par.on(stream);
    const thrust::counting_iterator<unsigned> all(0);
    unsigned* first = paths_.reserve(queue.count);
    unsigned* last = thrust::copy_if(policy, all, all + queue.count, first, HasArrived{queue.reports});
    double* keys = keys_.reserve(queue.count);
    double* keys_end = thrust::transform(policy, first, last, keys, KeyOfPath{queue.points, targets, size});
    thrust::stable_sort_by_key(policy, keys, keys_end, first, IsLess{});
    std::vector<unsigned> sorted(last - first);
    paths_.download(sorted, stream);
    check_cuda(cudaStreamSynchronize(stream), "sorting the endpoints");
    return sorted;
} catch (const thrust::system_error& error) {
    throw DeviceError(std::string("CUDA failed while sorting the endpoints: ") + error.what());
} catch (const thrust::system::detail::bad_alloc&) {
    throw DeviceError("out of device memory while sorting the endpoints");
}

}  // namespace pathwarp
