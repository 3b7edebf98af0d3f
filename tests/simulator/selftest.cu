// Compares what the simulator computes with what the host does.
#define DOCTEST_CONFIG_IMPLEMENT_WITH_MAIN
#include <cooperative_groups.h>
#include <cooperative_groups/reduce.h>
#include <cuda.h>
#include <dlfcn.h>
#include <doctest/doctest.h>
#include <nvrtc.h>
#include <thrust/complex.h>
#include <thrust/count.h>
#include <thrust/device_vector.h>
#include <thrust/extrema.h>
#include <thrust/partition.h>
#include <thrust/scan.h>
#include <thrust/sort.h>
#include <thrust/unique.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <string>
#include <vector>

namespace cg = cooperative_groups;
using Complex = thrust::complex<double>;

void check(bool holds, const std::string& what) { CHECK_MESSAGE(holds, what); }

template <class T>
std::vector<T> fetch(const thrust::device_vector<T>& device) {
    std::vector<T> host(device.size());
    thrust::copy(device.begin(), device.end(), host.begin());
    return host;
}

struct Odd {
    __host__ __device__ bool operator()(int a) const { return (a & 1) != 0; }
};

struct Smaller {
    __host__ __device__ bool operator()(double a, double b) const { return fabs(a) < fabs(b); }
};

struct Functions {
    __host__ __device__ __noinline__ Complex operator()(double a) const {
        const double x = fabs(a) + 0.1;
        const Complex z = thrust::sqrt(Complex(a, x)) / Complex(x, 2.0) + thrust::exp(Complex(0.0, a));
        return z + pow(x, 0.37) + log(x) + sin(1e12 * a) + atan2(a, x) + cbrt(a) + hypot(a, 2.0) + floor(a) +
               fmod(a, 0.3) + static_cast<double>(llround(1e9 * a) / 977 % 13) + ldexp(a, -3) + static_cast<float>(a);
    }
};

TEST_CASE("Thrust and the math library agree with the host") {
    std::mt19937 random(1);
    std::vector<int> ints(30011);
    std::vector<double> reals(ints.size());
    for (int& i : ints) i = static_cast<int>(random() % 2001) - 1000;
    for (double& r : reals) r = std::normal_distribution<>()(random);
    thrust::device_vector<int> a(ints), b(ints.size());
    thrust::device_vector<double> d(reals);

    check(thrust::count_if(a.begin(), a.end(), Odd{}) == std::count_if(ints.begin(), ints.end(), Odd{}), "count_if");
    check(*thrust::min_element(d.begin(), d.end()) == *std::min_element(reals.begin(), reals.end()), "min_element");
    std::vector<int> expected(ints.size());
    std::inclusive_scan(ints.begin(), ints.end(), expected.begin());
    thrust::inclusive_scan(a.begin(), a.end(), b.begin());
    check(fetch(b) == expected, "inclusive_scan");
    b.erase(thrust::copy_if(a.begin(), a.end(), b.begin(), Odd{}), b.end());
    expected.erase(std::copy_if(ints.begin(), ints.end(), expected.begin(), Odd{}), expected.end());
    check(fetch(b) == expected, "copy_if");
    thrust::stable_partition(a.begin(), a.end(), Odd{});
    std::stable_partition(ints.begin(), ints.end(), Odd{});
    check(fetch(a) == ints, "stable_partition");
    thrust::sort(a.begin(), a.end());
    std::sort(ints.begin(), ints.end());
    check(fetch(a) == ints, "radix sort");
    a.erase(thrust::unique(a.begin(), a.end()), a.end());
    ints.erase(std::unique(ints.begin(), ints.end()), ints.end());
    check(fetch(a) == ints, "unique");
    thrust::sort(d.begin(), d.end(), Smaller{});
    std::sort(reals.begin(), reals.end(), Smaller{});
    check(fetch(d) == reals, "merge sort");

    thrust::device_vector<Complex> z(d.size());
    thrust::transform(d.begin(), d.end(), z.begin(), Functions{});
    const auto close = [](Complex got, double input) { return thrust::abs(got - Functions{}(input)) < 1e-13; };
    const auto values = fetch(z);
    check(std::equal(values.begin(), values.end(), reals.begin(), close), "math library");
}

__host__ __device__ unsigned collatz(unsigned n) {
    unsigned history[8] = {}, steps = 0;
    for (; n != 1; ++steps) {
        switch (n % 8) {
            case 0: n /= 8; break;
            case 2:
                n /= 2;
                history[steps % 8] += 1;
                break;
            case 4:
                n /= 4;
                history[n % 8] += 2;
                break;
            case 6:
                n /= 2;
                history[1] ^= n;
                break;
            case 3: n += 1; break;
            default: n = 3 * n + 1;
        }
    }
    return steps + history[steps % 8];
}

__constant__ unsigned offsets[8];

// Tiles of eight lanes pull uneven work from a queue.
__global__ void persistent(unsigned* results, unsigned* next, unsigned count) {
    extern __shared__ unsigned exchange[];
    const auto tile = cg::tiled_partition<8>(cg::this_thread_block());
    for (;;) {
        const unsigned item = tile.shfl(tile.thread_rank() == 0 ? atomicAdd(next, 1) : 0, 0);
        if (item >= count) return;
        exchange[threadIdx.x] = collatz(item + offsets[tile.thread_rank()]);
        tile.sync();
        const unsigned sum = cg::reduce(tile, exchange[threadIdx.x ^ 1], cg::plus<unsigned>());
        tile.sync();
        if (tile.thread_rank() == 0) results[item] = sum;
    }
}

__global__ void directed(double* out) {
    out[0] = __ddiv_ru(1.0, out[0]);
    out[1] = __ddiv_rd(1.0, out[1]);
}

TEST_CASE("divergent kernels, rounding modes and launches behave as on a device") {
    const unsigned host_offsets[8] = {1, 5, 9, 20, 33, 47, 80, 99};
    cudaMemcpyToSymbol(offsets, host_offsets, sizeof host_offsets);
    thrust::device_vector<unsigned> results(500), next(1);
    persistent<<<2, 96, 96 * sizeof(unsigned)>>>(results.data().get(), next.data().get(), 500);
    std::vector<unsigned> expected(500);
    for (unsigned i = 0; i < 500; ++i) {
        for (const unsigned offset : host_offsets) expected[i] += collatz(i + offset);
    }
    check(fetch(results) == expected, "persistent tiles");

    double* bounds = nullptr;
    cudaMallocManaged(&bounds, 2 * sizeof(double));
    bounds[0] = bounds[1] = 3;
    directed<<<1, 1>>>(bounds);
    check(bounds[0] == 3, "work waits for a synchronisation");
    cudaDeviceSynchronize();
    check(bounds[0] == std::nextafter(bounds[1], 1.0), "directed rounding");
    check(cudaGetLastError() == cudaSuccess, "no earlier error is pending");
    directed<<<1, 2000>>>(bounds);
    check(cudaGetLastError() != cudaSuccess, "oversized block is refused");
}

TEST_CASE("a kernel from NVRTC runs") {
    nvrtcProgram program;
    nvrtcCreateProgram(
        &program, "extern \"C\" __global__ void cube(double* x) { x[threadIdx.x] *= x[threadIdx.x] * x[threadIdx.x]; }",
        "cube.cu", 0, nullptr, nullptr);
    const char* options[] = {"-arch=sm_80"};
    nvrtcCompileProgram(program, 1, options);
    std::size_t size = 0;
    nvrtcGetCUBINSize(program, &size);
    std::string code(size, '\0');
    nvrtcGetCUBIN(program, code.data());
    thrust::device_vector<double> x(std::vector<double>{2, 3});
    CUmodule module;
    CUfunction kernel;
#define DRIVER(function) reinterpret_cast<decltype(&function)>(dlsym(RTLD_DEFAULT, #function))
    DRIVER(cuModuleLoadData)(&module, code.data());
    DRIVER(cuModuleGetFunction)(&kernel, module, "cube");
    double* pointer = x.data().get();
    void* arguments[] = {&pointer};
    DRIVER(cuLaunchKernel)(kernel, 1, 1, 1, 2, 1, 1, 0, nullptr, arguments, nullptr);
    check(fetch(x) == std::vector<double>{8, 27}, "NVRTC");
}

TEST_CASE("a capture cannot wait for work outside it, unless it says so") {
    cudaStream_t stream;
    cudaEvent_t event;
    cudaGraph_t graph;
    cudaStreamCreate(&stream);
    cudaEventCreate(&event);
    cudaEventRecord(event, stream);
    for (const unsigned flags : {cudaEventWaitDefault, cudaEventWaitExternal}) {
        cudaStreamBeginCapture(stream, cudaStreamCaptureModeGlobal);
        cudaStreamWaitEvent(stream, event, flags);
        check((cudaStreamEndCapture(stream, &graph) == cudaSuccess) == (flags == cudaEventWaitExternal), "capture");
    }
    cudaGetLastError();
}
