#include "device/device_coverage.hpp"

#include <algorithm>

#include "device/host_batches.hpp"

namespace pathwarp {

DeviceCoverage::DeviceCoverage(const DensityFamily& family, const cuda::SetUp& set_up)
    : family_(family), tracker_(family.equations(), ParameterKind::real, set_up) {
    const DeviceScope scope(tracker_.device());
    load_coverage_kernels();
    const CoverageModel& uniform = family.uniform();
    constants_ = {.degree = family.description().degree,
                  .loss_degree = uniform.loss.degree(),
                  .loss = {},
                  .centre = nearest_double(uniform.scaling.centre),
                  .half_width = nearest_double(uniform.scaling.half_width),
                  .cost_unit = nearest_double(uniform.scaling.cost_unit),
                  .fixed_cost = nearest_double(uniform.scaling.fixed_cost),
                  .units = tracker_.units()};
    const std::vector<Rational> loss = dense_coefficients(uniform.loss);
    std::transform(loss.begin(), loss.end(), constants_.loss, nearest_double);
}

void DeviceCoverage::check(const cuda::CoverageBatch& batch) const {
    if (batch.densities == 0) return;
    tracker_.check_pointer(batch.coefficients, alignof(double), "coefficients");
    tracker_.check_pointer(batch.positions, alignof(double), "positions");
    tracker_.check_pointer(batch.costs, alignof(double), "costs");
    tracker_.check_pointer(batch.statuses, alignof(PlacementStatus), "statuses");
}

void DeviceCoverage::enqueue(const cuda::CoverageBatch& batch, cudaStream_t stream) {
    check(batch);
    const CoverageFamily& shape = family_.description();
    tracker_.for_each_chunk(batch.densities, stream, [&](std::size_t first, unsigned count) {
        const CoverageChunk chunk{count,
                                  batch.coefficients + first * (shape.degree + 1),
                                  tracker_.parameter_space(),
                                  batch.positions + first * shape.vehicles,
                                  batch.costs + first,
                                  reinterpret_cast<int*>(batch.statuses + first)};
        enqueue_densities(constants_, chunk, stream);
        enqueue_ranking(constants_, chunk, tracker_.enqueue(chunk.parameters, count, stream), stream);
    });
}

cuda::Rescued DeviceCoverage::rescue(const cuda::CoverageBatch& batch, cudaStream_t stream,
                                     const std::function<Placements(std::span<const double>)>& solve_on_host) {
    check(batch);
    const DeviceScope scope(tracker_.device());
    const std::size_t width = family_.description().degree + 1;
    const std::size_t vehicles = family_.description().vehicles;
    const std::vector<std::size_t> doubtful =
        find_rows(batch.statuses, batch.densities, 1, PlacementStatus::doubtful, stream);
    const Placements solved = solve_on_host(gather_rows<double>(batch.coefficients, width, doubtful, stream));
    scatter_rows(solved.positions, batch.positions, vehicles, doubtful, stream);
    scatter_rows(solved.costs, batch.costs, 1, doubtful, stream);
    scatter_rows(solved.statuses, batch.statuses, 1, doubtful, stream);
    return {doubtful.size(), static_cast<std::size_t>(std::count(solved.statuses.begin(), solved.statuses.end(),
                                                                 PlacementStatus::doubtful))};
}

}  // namespace pathwarp
