// Commits the named defect, which the simulator must catch.
#undef NDEBUG
#include <array>
#include <cassert>
#include <string>

__global__ void fill(int* out) { out[threadIdx.x] = 1; }
__global__ void assertion(int* out) { assert(out == nullptr); }

__global__ void race(int* out) {
    __shared__ int exchange[32];
    exchange[threadIdx.x] = out[threadIdx.x];
    out[threadIdx.x] = exchange[threadIdx.x ^ 1];
}

__global__ void deadlock(int* out) {
    if (threadIdx.x < 16) out[0] = __shfl_sync(~0U, out[1], 20);
    __syncthreads();
}

int main(int count, char** arguments) {
    const std::string defect = count > 1 ? arguments[1] : "";
    std::array<int, 32> host{};
    int* device = nullptr;
    if (cudaMalloc(&device, sizeof host) != cudaSuccess) return 1;
    if (defect == "bounds") fill<<<1, 33>>>(device);
    if (defect == "host-pointer") fill<<<1, 32>>>(host.data());
    if (defect == "race") race<<<1, 32>>>(device);
    if (defect == "deadlock") deadlock<<<1, 32>>>(device);
    if (defect == "assertion") assertion<<<1, 1>>>(device);
    if (defect == "dereference") *static_cast<volatile int*>(device) = 1;
    if (defect == "none") fill<<<1, 32>>>(device);
    return cudaDeviceSynchronize();
}
