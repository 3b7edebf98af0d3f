// Places the vehicles for the plain densities of a family in double-doubles, and leaves every close case to exact
// arithmetic. A plain density is clearly positive, and its best placement is a clear minimum and clearly the best.
#pragma once

#include "coverage/model.hpp"
#include "coverage/polynomial_cost.hpp"
#include "family/sift_instances.hpp"
#include "pathwarp/batch.hpp"

namespace pathwarp {

class PlainDensities : public InstanceChunk {
public:
    /// The arguments must outlive it. `uniform` is the model of the density 1.
    PlainDensities(const CoverageModel& uniform, const ParameterFamily& equations, std::span<const double> coefficients,
                   Placements& placements);

    std::vector<dd_real> choose(std::size_t first, std::size_t count) override;
    std::size_t take(const SiftedPaths& paths) override;

private:
    class Ranker;

    /// Writes the density on [-1, 1] with 1 as its largest coefficient, and gives the factor that was taken out.
    std::optional<dd_real> scale(std::span<const double> given, std::span<dd_real> scaled) const;

    const CoverageModel& uniform_;
    std::span<const double> coefficients_;
    Placements& placements_;
    std::size_t width_;
    std::size_t roots_;
    /// Whether those are known to be all that the generic instance has.
    bool has_all_roots_;
    std::vector<double> units_;
    PolynomialCost cost_;
    dd_real centre_;
    dd_real half_width_;
    dd_real cost_unit_;
    dd_real fixed_cost_;

    /// These describe the chosen densities.
    std::vector<std::size_t> indices_;
    std::vector<dd_real> factors_;
    std::vector<dd_real> scaled_;
};

}  // namespace pathwarp
