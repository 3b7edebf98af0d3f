// Perspective-three-point pose. A camera sees three points along known unit rays, and the points' distances from each
// other are known. Their depths, which fix the pose, obey three laws of cosines. An argument sets the number of scenes.
#include <array>
#include <cstdio>
#include <cstdlib>
#include <pathwarp/cuda.hpp>
#include <random>

using Vector = std::array<double, 3>;
using Number = thrust::complex<double>;

double dot(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

pathwarp::System laws_of_cosines() {
    pathwarp::System system;
    const std::array depths{system.unknown("d0"), system.unknown("d1"), system.unknown("d2")};
    for (int k = 0; k < 3; ++k) {
        const pathwarp::Expr &a = depths[k], &b = depths[(k + 1) % 3];
        const pathwarp::Expr cosine = system.parameter("cosine" + std::to_string(k));
        system.add_equation(a * a + b * b - 2 * cosine * a * b -
                            system.parameter("distance_squared" + std::to_string(k)));
    }
    return system;
}

int main(int argument_count, char** arguments) {
    const std::size_t scenes = argument_count > 1 ? std::atoi(arguments[1]) : 10'000;
    std::mt19937 random(1);
    std::uniform_real_distribution<double> offset(-1, 1);
    std::vector<Vector> planted(scenes);
    std::vector<Number> parameters;
    for (Vector& depths : planted) {
        std::array<Vector, 3> points{};  // in the camera's frame
        for (int k = 0; k < 3; ++k) {
            points[k] = {offset(random), offset(random), 3 + offset(random)};
            depths[k] = std::sqrt(dot(points[k], points[k]));
        }
        for (int k = 0; k < 3; ++k) {
            const Vector &a = points[k], &b = points[(k + 1) % 3];
            parameters.emplace_back(dot(a, b) / (depths[k] * depths[(k + 1) % 3]));
            parameters.emplace_back(dot(a, a) + dot(b, b) - 2 * dot(a, b));
        }
    }

    pathwarp::cuda::BatchSolver solver(laws_of_cosines());
    const thrust::device_vector<Number> device_parameters(parameters);
    thrust::device_vector<pathwarp::cuda::PathStatus> statuses(scenes * solver.roots());
    thrust::device_vector<Number> device_solutions(statuses.size() * solver.unknowns());
    const pathwarp::cuda::SolveBatch batch = solver.batch(device_parameters, device_solutions, statuses);
    solver.enqueue(batch, nullptr);
    const pathwarp::cuda::Rescued rescued = solver.rescue(batch, nullptr);

    std::vector<Number> solutions(device_solutions.size());
    thrust::copy(device_solutions.begin(), device_solutions.end(), solutions.begin());
    std::size_t recovered = 0;
    for (std::size_t scene = 0; scene < scenes; ++scene) {
        bool is_found = false;
        for (std::size_t root = 0; root < solver.roots(); ++root) {
            double error = 0;
            for (int k = 0; k < 3; ++k)
                error += abs(solutions[(scene * solver.roots() + root) * 3 + k] - planted[scene][k]);
            is_found = is_found || error < 1e-6;
        }
        recovered += is_found ? 1 : 0;
    }
    std::printf("%zu of %zu poses recovered among %zu roots each; the host took %zu scenes\n", recovered, scenes,
                solver.roots(), rescued.instances);
    return recovered == scenes ? 0 : 1;
}
