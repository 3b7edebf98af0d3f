// Batched coverage with the scaling, tracking, filtering and ranking all on the device.
#pragma once

#include "coverage/density_family.hpp"
#include "device/instance_tracker.hpp"

namespace pathwarp {

class DeviceCoverage {
public:
    /// The family must outlive it.
    DeviceCoverage(const DensityFamily& family, const cuda::SetUp& set_up);

    void enqueue(const cuda::CoverageBatch& batch, cudaStream_t stream);
    /// Hands the coefficients of the doubtful densities to `solve_on_host`, and writes its placements back.
    cuda::Rescued rescue(const cuda::CoverageBatch& batch, cudaStream_t stream,
                         const std::function<Placements(std::span<const double>)>& solve_on_host);

private:
    void check(const cuda::CoverageBatch& batch) const;

    const DensityFamily& family_;
    InstanceTracker tracker_;
    CoverageConstants constants_{};
};

}  // namespace pathwarp
