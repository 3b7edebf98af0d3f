// Coverage for many densities of one degree, by a parameter homotopy in their scaled coefficients.
#pragma once

#include "coverage/model.hpp"
#include "family/parameter_family.hpp"
#include "pathwarp/batch.hpp"

namespace pathwarp {

class DensityFamily {
public:
    DensityFamily(const CoverageFamily& family, Run& run);

    const CoverageFamily& description() const { return description_; }
    /// The model of the density 1, whose loss and interval all share.
    const CoverageModel& uniform() const { return uniform_; }
    const ParameterFamily& equations() const { return equations_; }

    /// Throws an InputError unless the coefficients make whole densities.
    Placements blank_placements(std::size_t coefficients) const;

    /// On the run's back end, with the ranking on the host.
    Placements solve(std::span<const double> coefficients, Run& run) const;

private:
    /// Nothing if the density is inadmissible.
    std::optional<CoverageModel> model_of(std::span<const double> coefficients) const;
    void solve_block(std::span<const double> coefficients, std::size_t first, Placements& placements, Run& run) const;
    void solve_afresh(const CoverageModel& model, std::size_t index, Placements& placements, Run& run) const;

    CoverageFamily description_;
    CoverageModel uniform_;
    ParameterFamily equations_;
};

}  // namespace pathwarp
