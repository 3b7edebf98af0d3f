// One kernel writes 10,000 densities, pathwarp places three vehicles on each, and the next kernel checks the
// placements, all on one stream. An argument sets another number of densities.
#include <cstdio>
#include <cstdlib>
#include <pathwarp/cuda.hpp>

constexpr int kDegree = 2;
constexpr int kVehicles = 3;

__global__ void write_densities(double* coefficients, int count) {
    const int k = blockIdx.x * blockDim.x + threadIdx.x;
    if (k >= count) return;
    const double dip = 0.1 + 0.8 * k / count;  // of the density (x - dip)^2 + 0.02
    double* own = coefficients + k * (kDegree + 1);
    own[0] = dip * dip + 0.02;
    own[1] = -2 * dip;
    own[2] = 1;
}

/// At an optimum, each vehicle is at the centroid of its cell.
__global__ void count_centred(pathwarp::cuda::CoverageBatch batch, int* centred) {
    const int k = blockIdx.x * blockDim.x + threadIdx.x;
    if (k >= batch.densities || batch.statuses[k] != pathwarp::PlacementStatus::optimal) return;
    const double* c = batch.coefficients + k * (kDegree + 1);
    const double* p = batch.positions + k * kVehicles;
    const auto mass = [c](double x) { return x * (c[0] + x * (c[1] / 2 + x * c[2] / 3)); };
    const auto moment = [c](double x) { return x * x * (c[0] / 2 + x * (c[1] / 3 + x * c[2] / 4)); };
    for (int i = 0; i < kVehicles; ++i) {
        const double low = i == 0 ? 0 : (p[i - 1] + p[i]) / 2;
        const double high = i == kVehicles - 1 ? 1 : (p[i] + p[i + 1]) / 2;
        if (fabs((moment(high) - moment(low)) / (mass(high) - mass(low)) - p[i]) > 1e-10) return;
    }
    atomicAdd(centred, 1);
}

int main(int argument_count, char** arguments) {
    const int count = argument_count > 1 ? std::atoi(arguments[1]) : 10'000;
    const int blocks = (count + 127) / 128;
    pathwarp::cuda::BatchCoverage solver({kDegree, {0, 1}, kVehicles});
    thrust::device_vector<double> coefficients(count * (kDegree + 1));
    thrust::device_vector<double> positions(count * kVehicles);
    thrust::device_vector<double> costs(count);
    thrust::device_vector<pathwarp::PlacementStatus> statuses(count);
    thrust::device_vector<int> centred(1);
    const pathwarp::cuda::CoverageBatch batch = solver.batch(coefficients, positions, costs, statuses);

    cudaStream_t stream = nullptr;
    if (cudaStreamCreate(&stream) != cudaSuccess) return 1;
    write_densities<<<blocks, 128, 0, stream>>>(coefficients.data().get(), count);
    solver.enqueue(batch, stream);
    count_centred<<<blocks, 128, 0, stream>>>(batch, centred.data().get());

    const pathwarp::cuda::Rescued rescued = solver.rescue(batch, stream);  // the first wait for the device
    const int checked = centred[0];
    std::printf("%d of %d placements checked on the device, %zu left to the host\n", checked, count, rescued.instances);
    cudaStreamDestroy(stream);
    return checked + rescued.instances == count && rescued.unresolved == 0 && checked >= 0.99 * count ? 0 : 1;
}
