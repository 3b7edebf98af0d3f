#include "start/regeneration.hpp"

#include <algorithm>

namespace pathwarp {

RegenerationForms make_regeneration_forms(const FactoredSystem& system, Random& random) {
    RegenerationForms forms(system.size());
    for (int i = 0; i < system.size(); ++i) {
        std::vector<int> variables;
        for (int variable = 0; variable < system.size(); ++variable) {
            const auto has_it = [&](const EquationFactor& factor) {
                return factor.formula.expanded.degree_in(variable) > 0;
            };
            if (std::any_of(system[i].begin(), system[i].end(), has_it)) variables.push_back(variable);
        }
        for (const EquationFactor& factor : system[i]) {
            while (std::ssize(forms[i]) < factor.degree) forms[i].emplace_back(variables, random);
        }
    }
    return forms;
}

SliceHomotopy::SliceHomotopy(const FactoredSystem& system, const RegenerationForms& forms, int equation,
                             std::vector<RegenerationPath> paths)
    : SubsystemContinuation(system),
      paths_(std::move(paths)),
      form_count_(forms[equation].size()),
      form_selector_(homotopy, form_count_ - 1) {
    path_count = checked_path_count(paths_.size());
    for (int i = 0; i < system.size(); ++i)
        homotopy.equations[i] = i < equation ? chosen_factor(i) : forms[i].front().expression();
    std::vector<Expression> others;
    for (const LinearForm& form : std::span(forms[equation]).subspan(1)) others.push_back(form.expression());
    homotopy.equations[equation] = homotopy.blend(homotopy.equations[equation], form_selector_.pick(others));
}

PathLabel SliceHomotopy::start(std::uint64_t path, Numbers point) const {
    std::copy(paths_[path].start.begin(), paths_[path].start.end(), point.begin());
    const std::uint64_t label = paths_[path].prefix * form_count_ + paths_[path].form;
    return {label, label};
}

void SliceHomotopy::parameters(std::uint64_t instance, Numbers values) const {
    SubsystemContinuation::parameters(instance / form_count_, values);
    form_selector_.choose(static_cast<int>(instance % form_count_) - 1, values);
}

LinearProductHomotopy::LinearProductHomotopy(const FactoredSystem& system, const RegenerationForms& forms, int equation,
                                             std::vector<RegenerationPath> paths, Random& random)
    : SubsystemContinuation(system), paths_(std::move(paths)), is_last_(equation == system.size() - 1) {
    path_count = checked_path_count(paths_.size());
    for (int i = 0; i < system.size(); ++i)
        homotopy.equations[i] = i <= equation ? chosen_factor(i) : forms[i].front().expression();
    std::vector<Expression> linear;
    for (const LinearForm& form : forms[equation]) linear.push_back(form.expression());
    const Expression product = for_chosen_factor(equation, [&](const EquationFactor& factor) {
        return Expression::datum(Gaussian(random.unit() * factor.weight)) *
               Expression::product({linear.begin(), linear.begin() + factor.degree});
    });
    homotopy.equations[equation] = homotopy.blend(product, homotopy.equations[equation]);
}

PathLabel LinearProductHomotopy::start(std::uint64_t path, Numbers point) const {
    std::copy(paths_[path].start.begin(), paths_[path].start.end(), point.begin());
    return {paths_[path].prefix, paths_[path].prefix};
}

}  // namespace pathwarp
