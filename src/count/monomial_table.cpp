#include "count/monomial_table.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "count/budget.hpp"

namespace pathwarp {

MonomialTable::MonomialTable(int variables, Random& random) : variables_(variables), slots_(256), scratch_(variables) {
    const auto half_word = [&] { return static_cast<std::uint64_t>(random.uniform() * 0x1p32); };
    for (int i = 0; i < variables; ++i) {
        const std::uint64_t high = half_word();
        weights_.push_back(high << 32U | half_word());
    }
    insert_scratch();
    for (int& exponent : scratch_) {
        exponent = 1;
        insert_scratch();
        exponent = 0;
    }
}

MonomialId MonomialTable::insert(std::span<const int> exponents) {
    std::fill(std::copy(exponents.begin(), exponents.end(), scratch_.begin()), scratch_.end(), 0);
    return insert_scratch();
}

template <class Combine>
MonomialId MonomialTable::combine(MonomialId a, MonomialId b, Combine exponent_from) {
    for (std::size_t i = 0; i < width(); ++i)
        scratch_[i] = exponent_from(exponents_[a * width() + i], exponents_[b * width() + i]);
    return insert_scratch();
}

MonomialId MonomialTable::add_product(MonomialId a, MonomialId b) { return combine(a, b, std::plus<int>()); }

MonomialId MonomialTable::quotient(MonomialId multiple, MonomialId divisor) {
    const Slot& slot = slots_[find(keys_[multiple] - keys_[divisor])];
    return slot.id != kNone ? slot.id : combine(multiple, divisor, std::minus<int>());
}

MonomialId MonomialTable::lcm(MonomialId a, MonomialId b) {
    return combine(a, b, [](int first, int second) { return std::max(first, second); });
}

MonomialId MonomialTable::insert_scratch() {
    std::uint64_t key = 0;
    for (std::size_t i = 0; i < width(); ++i) key += weights_[i] * scratch_[i];
    Slot& slot = slots_[find(key)];
    if (slot.id != kNone) return slot.id;

    const int degree = std::accumulate(scratch_.begin(), scratch_.end(), 0);
    if (degree > std::numeric_limits<Exponent>::max()) throw Budget::Exhausted();
    const int bits_each = std::clamp(64 / std::max(1, variables_), 1, 16);
    std::uint64_t mask = 0;
    for (int i = 0; i < variables_; ++i)
        mask |= ((std::uint64_t{1} << std::min(scratch_[i], bits_each)) - 1) << (i * bits_each % 64);
    const auto id = static_cast<MonomialId>(size());
    slot = {key, id};
    keys_.push_back(key);
    masks_.push_back(mask);
    degrees_.push_back(degree);
    exponents_.insert(exponents_.end(), scratch_.begin(), scratch_.end());
    if (2 * size() > slots_.size()) {
        Budget::require_memory(static_cast<double>(2 * slots_.size() * (sizeof(Slot) + width())));
        slots_.assign(2 * slots_.size(), {});
        for (MonomialId known = 0; known < size(); ++known) slots_[find(keys_[known])] = {keys_[known], known};
    }
    return id;
}

}  // namespace pathwarp
