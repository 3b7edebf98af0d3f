// Coverage for many densities of one degree, by a parameter homotopy in their scaled coefficients.
#pragma once

#include "coverage/model.hpp"
#include "family/parameter_family.hpp"
#include "pathwarp/batch.hpp"

namespace pathwarp {

class DensityFamily {
public:
    static Outcome<DensityFamily> solve_generic(const CoverageFamily& family, const JobContext& context);

    const CoverageFamily& description() const { return description_; }
    /// The model of the density 1 has the loss and the interval that all densities share.
    const CoverageModel& uniform() const { return uniform_; }
    const ParameterFamily& equations() const { return equations_; }

    /// Tracks on the context's back end, and ranks on the host. Throws an InputError unless the coefficients make
    /// whole densities.
    Outcome<Placements> solve(std::span<const double> coefficients, const JobContext& context) const;

private:
    DensityFamily(CoverageFamily description, CoverageModel uniform, ParameterFamily equations)
        : description_(std::move(description)), uniform_(std::move(uniform)), equations_(std::move(equations)) {}

    /// Otherwise each density is solved afresh.
    bool is_tracked() const {
        return equations_.generic().is_all_regular && equations_.constants().empty() && !equations_.roots().empty();
    }
    /// Gives nothing if the density is inadmissible.
    std::optional<CoverageModel> model_of(std::span<const double> coefficients) const;
    std::optional<Coverage> rank_tracked_roots(const CoverageModel& model, std::vector<Endpoint> ends) const;
    /// Solves the densities with these indices in exact arithmetic.
    Summary solve_block(std::span<const double> coefficients, std::span<const std::size_t> indices,
                        Placements& placements, LineTracker& tracker, const JobContext& context) const;

    CoverageFamily description_;
    CoverageModel uniform_;
    ParameterFamily equations_;
};

}  // namespace pathwarp
