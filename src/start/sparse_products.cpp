#include "start/sparse_products.hpp"

#include <algorithm>
#include <numbers>

namespace pathwarp {
namespace {

/// Random forms are independent if each can be given a variable of its own.
class FormMatching {
public:
    explicit FormMatching(const std::vector<const LinearForm*>& forms)
        : forms_(forms), owners_(forms.size(), kNoForm) {}

    bool is_perfect() {
        for (int form = 0; form < std::ssize(forms_); ++form) {
            is_visited_.assign(forms_.size(), false);
            if (!augment(form)) return false;
        }
        return true;
    }

private:
    static constexpr int kNoForm = -1;

    bool augment(int form) {
        return std::ranges::any_of(forms_[form]->variables(), [&](int variable) {
            if (is_visited_[variable]) return false;
            is_visited_[variable] = true;
            if (owners_[variable] != kNoForm && !augment(owners_[variable])) return false;
            owners_[variable] = form;
            return true;
        });
    }

    const std::vector<const LinearForm*>& forms_;
    std::vector<int> owners_;
    std::vector<bool> is_visited_;
};

}  // namespace

SparseProductHomotopy::SparseProductHomotopy(const FactoredSystem& system, const GroupAssignments& assignments,
                                             Random& random)
    : SubsystemContinuation(system), forms_(system.size()) {
    for (int i = 0; i < system.size(); ++i) {
        const EquationFactor& equation = system[i].front();
        const auto is_absent = [&](int variable) {
            return std::ranges::all_of(equation.formula.expanded.terms(),
                                       [&](const auto& term) { return exponent_of(term.first, variable) == 0; });
        };
        std::vector<Expression> factors{Expression::datum(Gaussian(random.unit() * equation.weight))};
        for (std::size_t g = 0; g < assignments.groups().size(); ++g) {
            std::vector<int> variables = assignments.groups()[g];
            std::erase_if(variables, is_absent);
            const LinearForm& form = forms_[i].emplace_back(std::move(variables), random);
            if (const int degree = assignments.degree(i, g); degree > 0)
                factors.push_back(Expression::power(form.expression(), degree) - 1);
        }
        homotopy.equations[i] = homotopy.blend(Expression::product(std::move(factors)), chosen_factor(i));
    }
    const std::uint64_t count = checked_path_count(assignments.count());
    for (std::uint64_t index = 0; index < count; ++index) {
        Start next;
        for (const auto [group, root] : assignments[index]) {
            const std::size_t equation = next.forms.size();
            next.values.push_back(std::polar(1.0, 2 * std::numbers::pi * root / assignments.degree(equation, group)));
            next.forms.push_back(&forms_[equation][group]);
        }
        if (FormMatching(next.forms).is_perfect()) starts_.push_back(std::move(next));
    }
    path_count = starts_.size();
}

PathLabel SparseProductHomotopy::start(std::uint64_t path, Numbers point) const {
    std::ranges::copy(LinearForm::solve_independent(starts_[path].forms, starts_[path].values), point.begin());
    return {};
}

}  // namespace pathwarp
