// The relative pose of three cameras. The scenes are made, solved and judged on one stream, and only the verdicts come
// back. The arguments are the number of scenes, and a file that keeps the start solutions for the next run.
#include <thrust/random.h>

#include <cstdio>
#include <cstdlib>
#include <pathwarp/cuda.hpp>

#include "scene.hpp"

using namespace chicago;
using pathwarp::cuda::PathStatus;

constexpr int kThreads = 64;

__global__ void write_scenes(int count, Scene* scenes, double2* parameters) {
    const int index = blockIdx.x * blockDim.x + threadIdx.x;
    if (index >= count) return;
    thrust::minstd_rand random;
    random.discard(1000ULL * (index + 1));
    auto uniform = [&] { return 2.0 * random() / thrust::minstd_rand::max - 1; };
    const Scene& scene = scenes[index] = plant_scene(uniform);
    double2* next = parameters + std::size_t{kParameters} * index;
    for (const auto& view : scene.parameters) {
        for (const double value : view) *next++ = {value, 0};
    }
}

/// Whether the root is real, and has every point in front of every camera.
__device__ bool is_physical(const double2* root) {
    for (int i = 0; i < kUnknowns; ++i) {
        if (fabs(root[i].y) > 1e-6 * (1 + fabs(root[i].x)) || (i >= kFirstDepth && root[i].x <= 0)) return false;
    }
    return true;
}

__device__ Vector<double> rotation_of(const double2* root, int view) {
    return {root[3 * view - 3].x, root[3 * view - 2].x, root[3 * view - 1].x};
}

/// Under the true pose, the rays to the fourth point lie in one plane with the baseline between their cameras.
__device__ double epipolar_error(const Scene& scene, const double2* root) {
    const auto first_ray = [&](int view) {
        return Vector<double>{scene.parameters[view][0], scene.parameters[view][1], 1};
    };
    double error = 0;
    for (int view = 1; view < kViews; ++view) {
        const Vector<double> rotation = rotation_of(root, view);
        const double depth = root[kFirstDepth + view * kPoints - 1].x;
        const Vector<double> baseline = depth * first_ray(view) - rotate(rotation, first_ray(0));
        const Vector<double> normal = cross(baseline, rotate(rotation, scene.witness[0]));
        const double offset = dot(normal, scene.witness[view]);
        error += offset * offset / dot(normal, normal);
    }
    return error;
}

/// Picks each scene's pose, and writes the squared distance of its rotations from the planted ones.
__global__ void pick_poses(const Scene* scenes, pathwarp::cuda::SolveBatch batch, std::size_t roots, double* misses) {
    const std::size_t index = blockIdx.x * blockDim.x + threadIdx.x;
    if (index >= batch.instances) return;
    const double2* best = nullptr;
    double least = HUGE_VAL;
    for (std::size_t slot = index * roots; slot < (index + 1) * roots; ++slot) {
        const double2* root = batch.solutions + slot * kUnknowns;
        if (batch.statuses[slot] != PathStatus::converged || !is_physical(root)) continue;
        const double error = epipolar_error(scenes[index], root);
        if (error < least) {
            best = root;
            least = error;
        }
    }
    misses[index] = best == nullptr ? HUGE_VAL : 0;
    for (int view = 1; view < kViews && best != nullptr; ++view) {
        const Vector<double> gap = rotation_of(best, view) - scenes[index].rotations[view];
        misses[index] += dot(gap, gap);
    }
}

void check(cudaError_t status) {
    if (status != cudaSuccess) throw std::runtime_error(cudaGetErrorString(status));
}

int main(int argument_count, char** arguments) try {
    const int count = argument_count > 1 ? std::atoi(arguments[1]) : 1000;
    if (count < 1) throw std::runtime_error("usage: chicago [SCENES [START_SOLUTIONS_FILE]]");
    pathwarp::cuda::SetUp set_up;
    if (argument_count > 2) set_up.host.start_solutions = arguments[2];
    std::vector<double> typical;
    for (int k = 0; k < kParameters; ++k) typical.push_back(typical_magnitude(k));
    pathwarp::cuda::BatchSolver solver(equations(), set_up, typical);

    thrust::device_vector<Scene> scenes(count);
    thrust::device_vector<thrust::complex<double>> parameters(scenes.size() * kParameters);
    thrust::device_vector<PathStatus> statuses(scenes.size() * solver.roots());
    thrust::device_vector<thrust::complex<double>> solutions(statuses.size() * kUnknowns);
    thrust::device_vector<double> device_misses(count);
    const pathwarp::cuda::SolveBatch batch = solver.batch(parameters, solutions, statuses);

    cudaStream_t stream = nullptr;
    check(cudaStreamCreate(&stream));
    const int blocks = (count + kThreads - 1) / kThreads;
    write_scenes<<<blocks, kThreads, 0, stream>>>(count, scenes.data().get(),
                                                  reinterpret_cast<double2*>(parameters.data().get()));
    check(cudaGetLastError());
    solver.enqueue(batch, stream);
    const pathwarp::cuda::Rescued rescued = solver.rescue(batch, stream);
    pick_poses<<<blocks, kThreads, 0, stream>>>(scenes.data().get(), batch, solver.roots(), device_misses.data().get());
    check(cudaGetLastError());
    std::vector<double> misses(count);
    check(cudaMemcpyAsync(misses.data(), device_misses.data().get(), count * sizeof(double), cudaMemcpyDeviceToHost,
                          stream));
    check(cudaStreamSynchronize(stream));
    check(cudaStreamDestroy(stream));

    int recovered = 0;
    for (int index = 0; index < count; ++index) {
        if (misses[index] < 1e-12) {
            ++recovered;
        } else {
            std::printf("scene %d: the planted pose was not picked\n", index);
        }
    }
    std::printf("%d of %d poses picked among %zu roots each; the host took %zu scenes, and left %zu in doubt\n",
                recovered, count, solver.roots(), rescued.instances, rescued.unresolved);
    return recovered == count ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "chicago: %s\n", error.what());
    return 2;
}
