#include "start/multihomogeneous.hpp"

namespace pathwarp {

MultihomogeneousHomotopy::MultihomogeneousHomotopy(const FactoredSystem& system, GroupAssignments assignments,
                                                   Random& random)
    : SubsystemContinuation(system), assignments_(std::move(assignments)), forms_(system.size()) {
    path_count = checked_path_count(assignments_.count());
    for (int i = 0; i < system.size(); ++i) {
        std::vector<Expression> factors{Expression::datum(Gaussian(random.unit() * system[i].front().weight))};
        for (std::size_t g = 0; g < assignments_.groups().size(); ++g) {
            const LinearForm& form = forms_[i].emplace_back(assignments_.groups()[g], random);
            const int degree = assignments_.degree(i, g);
            if (degree > 0) factors.push_back(Expression::power(form.expression(), degree) - 1);
        }
        homotopy.equations[i] = homotopy.blend(Expression::product(std::move(factors)), chosen_factor(i));
    }
}

PathLabel MultihomogeneousHomotopy::start(std::uint64_t path, Numbers point) const {
    std::vector<const LinearForm*> forms;
    Point values;
    for (const auto [group, root] : assignments_[path]) {
        values.push_back(std::polar(1.0, 2 * std::numbers::pi * root / assignments_.degree(forms.size(), group)));
        forms.push_back(&forms_[forms.size()][group]);
    }
    // Dependent forms have probability zero; the path would then fail at its first step, and be reported.
    const Point solution = LinearForm::solve(forms, values).value_or(Point(point.size()));
    std::copy(solution.begin(), solution.end(), point.begin());
    return {};
}

}  // namespace pathwarp
