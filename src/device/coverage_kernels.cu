#include <cfloat>

#include "coverage/moments.hpp"
#include "device/batch_kernels.hpp"
#include "kernels/cuda/launch.hpp"

namespace pathwarp {
namespace {

enum Status { kOptimal, kDoubtful, kInadmissible };

constexpr int kMostCoefficients = limits::kDensityDegree + 1;
constexpr unsigned kWarp = 32;

struct ScaledDensity {
    double coefficients[kMostCoefficients];  // the largest is 1 in magnitude
    double scale;                            // what they were divided by
    double rounding;                         // bounds their error
};

__device__ bool is_normal(double value) { return fabs(value) >= DBL_MIN && fabs(value) <= DBL_MAX; }

__device__ bool is_finite_and_not_zero(const double* coefficients, int count) {
    bool is_zero = true;
    for (int k = 0; k < count; ++k) {
        if (!isfinite(coefficients[k])) return false;
        is_zero = is_zero && coefficients[k] == 0;
    }
    return !is_zero;
}

__device__ ScaledDensity scale_density(const CoverageConstants& constants, const double* given) {
    ScaledDensity density;
    const int count = constants.degree + 1;
    double terms = 0;
    for (int k = count - 1; k >= 0; --k) {
        density.coefficients[k] = given[k];
        // An underflow errs by no more than a rounding of the least normal number.
        terms = terms * (fabs(constants.centre) + constants.half_width) + (fabs(given[k]) + DBL_MIN);
    }
    taylor_shift(density.coefficients, count, constants.centre);
    density.scale = 0;
    double power = 1;
    for (int k = 0; k < count; ++k, power *= constants.half_width) {
        if (!is_normal(power)) terms = INFINITY;
        density.scale = fmax(density.scale, fabs(density.coefficients[k] *= power));
        // The shift can overflow although the terms do not.
        if (!isfinite(density.coefficients[k])) terms = INFINITY;
    }
    for (int k = 0; k < count; ++k) density.coefficients[k] /= density.scale;
    density.rounding = 0x1p-51 * count * (terms / density.scale);
    return density;
}

/// Walks along [-1, 1] in steps over which the Taylor series shows the density to be no more negative than rounding.
__device__ bool is_negative_somewhere(const ScaledDensity& density, int count) {
    double step = 1;
    for (double u = -1; u < 1;) {
        double series[kMostCoefficients];
        for (int k = 0; k < count; ++k) series[k] = density.coefficients[k];
        taylor_shift(series, count, u);
        if (series[0] < -density.rounding) return true;
        for (step = fmin(2 * step, 1 - u);; step /= 2) {
            double fall = 0;
            for (int k = count - 1; k > 0; --k) fall = (fall + fmax(0.0, -series[k])) * step;
            if (fall <= series[0] + 2 * density.rounding) break;
        }
        u += fmax(step, 0x1p-52);
    }
    return false;
}

__global__ void prepare_densities(CoverageConstants constants, CoverageChunk chunk) {
    const unsigned index = item_index();
    if (index >= chunk.count) return;
    const int count = constants.degree + 1;
    const double* given = chunk.coefficients + 1ULL * index * count;
    const ScaledDensity density = scale_density(constants, given);
    // Where scaling cancels many digits or leaves the range of doubles, the host has to do it exactly.
    const Status status = !is_finite_and_not_zero(given, count)   ? kInadmissible
                          : !(density.rounding <= 1e-10)          ? kDoubtful
                          : is_negative_somewhere(density, count) ? kInadmissible
                                                                  : kOptimal;
    chunk.statuses[index] = status;
    for (int k = 0; k < count; ++k) chunk.parameters[1ULL * index * count + k] = {density.coefficients[k], 0};
}

/// Infinite unless the root is real and ascending inside the interval.
__device__ double cost_of_root(const CoverageConstants& constants, const ScaledDensity& density,
                               const Complex<double>* root, int size) {
    const auto position = [&](int i) { return root[i].re * constants.units[i]; };
    for (int i = 0; i < size; ++i) {
        const bool is_ordered = position(i) > (i == 0 ? -1 : position(i - 1)) && position(i) < 1;
        if (!is_ordered || fabs(root[i].im * constants.units[i]) > 1e-7) return INFINITY;
    }
    double cost = 0;
    for (int i = 0; i < size; ++i) {
        const double low = i == 0 ? -1 : (position(i - 1) + position(i)) / 2;
        const double high = i == size - 1 ? 1 : (position(i) + position(i + 1)) / 2;
        double moments[2 * limits::kCostDegree + 1];
        polynomial_moments(density.coefficients, constants.degree + 1, position(i), low, high, moments,
                           constants.loss_degree + 1);
        for (int k = 2; k <= constants.loss_degree; k += 2) cost += constants.loss[k] * moments[k];
    }
    return cost;
}

/// One warp for each density.
__global__ void rank_roots(CoverageConstants constants, CoverageChunk chunk, TrackedChunk ends) {
    const unsigned index = item_index() / kWarp;
    if (index >= chunk.count) return;
    const ScaledDensity density = scale_density(constants, chunk.coefficients + 1ULL * index * (constants.degree + 1));
    const auto root = [&](unsigned k) { return ends.points + (1ULL * index * ends.roots + k) * ends.size; };
    double least = INFINITY;
    unsigned best = 0;
    bool are_all_converged = true;
    for (unsigned k = item_index() % kWarp; k < ends.roots; k += kWarp) {
        const bool is_converged = ends.is_converged[1ULL * index * ends.roots + k];
        const double cost = is_converged ? cost_of_root(constants, density, root(k), ends.size) : INFINITY;
        are_all_converged = are_all_converged && is_converged;
        best = cost < least ? k : best;
        least = fmin(least, cost);
    }
    are_all_converged = __all_sync(~0U, are_all_converged);
    for (unsigned distance = kWarp / 2; distance > 0; distance /= 2) {
        const double other_cost = __shfl_down_sync(~0U, least, distance);
        const unsigned other = __shfl_down_sync(~0U, best, distance);
        best = other_cost < least ? other : best;
        least = fmin(least, other_cost);
    }
    if (item_index() % kWarp != 0) return;

    const bool has_placement = chunk.statuses[index] != kInadmissible && isfinite(least);
    double mean = 0;
    for (int k = 0; k <= constants.degree; k += 2) mean += density.coefficients[k] / (k + 1);
    const double unscaled = constants.cost_unit * least + constants.fixed_cost * mean;
    const double cost = has_placement ? density.scale * unscaled : nan("");
    if (chunk.statuses[index] == kOptimal && !(is_normal(unscaled) && is_normal(cost) && are_all_converged))
        chunk.statuses[index] = kDoubtful;
    chunk.costs[index] = cost;
    for (int i = 0; i < ends.size; ++i) {
        const double position = constants.centre + constants.half_width * root(best)[i].re * constants.units[i];
        chunk.positions[1ULL * index * ends.size + i] = has_placement ? position : nan("");
    }
}

}  // namespace

void load_coverage_kernels() { load_kernels(prepare_densities, rank_roots); }

void enqueue_densities(const CoverageConstants& constants, const CoverageChunk& chunk, cudaStream_t stream) {
    launch_for_each(prepare_densities, chunk.count, stream, constants, chunk);
}

void enqueue_ranking(const CoverageConstants& constants, const CoverageChunk& chunk, const TrackedChunk& ends,
                     cudaStream_t stream) {
    launch_for_each(rank_roots, chunk.count * kWarp, stream, constants, chunk, ends);
}

}  // namespace pathwarp
