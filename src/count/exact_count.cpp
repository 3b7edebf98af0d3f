#include "count/exact_count.hpp"

#include <algorithm>

#include "count/eliminant.hpp"
#include "count/staircase.hpp"

namespace pathwarp {

template <class Work>
void ExactCount::within(double operations, Work work) try {
    budget_ = Budget(operations, cancel_);
    work();
} catch (const Budget::Exhausted&) {
    return;
}

const RootAlgebra& ExactCount::algebra() {
    if (!algebra_) algebra_ = image_->root_algebra(image_->draw_form());
    return *algebra_;
}

std::optional<int> ExactCount::dimension(double operations) {
    if (!image_) within(operations, [&] { image_ = ModularImage::draw(system_, random_, budget_); });
    return image_ ? std::optional(image_->dimension()) : std::nullopt;
}

std::optional<std::size_t> ExactCount::roots(double operations) {
    if (roots_ || !dimension(operations)) return roots_;
    // By Krull's theorem, each component of fewer equations than unknowns has a dimension of 1 or more.
    const auto is_zero = [](const Polynomial& equation) { return equation.is_zero(); };
    const auto zeros = std::count_if(system_.equations.begin(), system_.equations.end(), is_zero);
    if (std::ssize(system_.equations) - zeros < system_.variables) return roots_ = 0;
    within(operations,
           [&] { roots_ = image_->dimension() > 0 ? algebra().size() : standard_monomials(image_->basis()).size(); });
    return roots_;
}

std::optional<std::size_t> ExactCount::distinct_roots(double operations) {
    if (distinct_roots_ || !roots(operations)) return distinct_roots_;
    if (*roots_ <= 1) return roots_;
    within(operations, [&] {
        budget_.require(2 * std::pow(*roots_, 3));
        distinct_roots_ = measure_spectrum(algebra(), image_->ring()).distinct_values;
    });
    return distinct_roots_;
}

std::optional<std::size_t> ExactCount::simple_roots(double operations) {
    const std::optional<std::size_t> distinct = distinct_roots(operations);
    if (!distinct || distinct == roots_) return distinct;
    std::optional<std::size_t> simple;
    within(operations, [&] {
        const Eliminant<Residue> lowest = eliminants_of(algebra(), image_->ring()).front();
        simple = lowest.multiplicity == 1 ? lowest.degree() : 0;
    });
    return simple;
}

}  // namespace pathwarp
