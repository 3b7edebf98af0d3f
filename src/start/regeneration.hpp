// The two homotopies with which regeneration brings in one equation. Before it, the earlier equations are factors of
// the system, and this and the later ones are the first of their linear forms.
// See Hauenstein, Sommese and Wampler, "Regeneration homotopies for solving systems of polynomials", 2011.
#pragma once

#include "start/linear_form.hpp"
#include "start/subsystem_continuation.hpp"

namespace pathwarp {

/// For each equation, as many random forms as the highest degree of its factors. They involve only that equation's
/// variables, which is general enough for it and keeps a banded Jacobian banded.
using RegenerationForms = std::vector<std::vector<LinearForm>>;

RegenerationForms make_regeneration_forms(const FactoredSystem& system, Random& random);

struct RegenerationPath {
    /// The subsystem, with the first factor in every equation that has not been brought in.
    std::uint64_t prefix = 0;
    /// Which of the equation's linear forms vanishes at the end of the first stage.
    int form = 0;
    Point start;
};

/// Stage one moves the equation's first form to each of the others. A path's target is prefix * forms + form.
class SliceHomotopy : public SubsystemContinuation {
public:
    SliceHomotopy(const FactoredSystem& system, const RegenerationForms& forms, int equation,
                  std::vector<RegenerationPath> paths);

    PathLabel start(std::uint64_t path, Numbers point) const override;
    void parameters(std::uint64_t instance, Numbers values) const override;
    bool is_real(std::uint64_t /*instance*/) const override { return false; }

private:
    std::vector<RegenerationPath> paths_;
    std::size_t form_count_;
    Selector form_selector_;
};

/// Stage two moves the product of the forms to a factor of the equation, which the paths' prefixes already name.
class LinearProductHomotopy : public SubsystemContinuation {
public:
    LinearProductHomotopy(const FactoredSystem& system, const RegenerationForms& forms, int equation,
                          std::vector<RegenerationPath> paths, Random& random);

    PathLabel start(std::uint64_t path, Numbers point) const override;
    bool is_real(std::uint64_t instance) const override { return is_last_ && SubsystemContinuation::is_real(instance); }

private:
    std::vector<RegenerationPath> paths_;
    bool is_last_;
};

}  // namespace pathwarp
