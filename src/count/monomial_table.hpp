// Numbers the monomials of one computation, and orders them by degree and then in reverse lexicographic order.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "runtime/random.hpp"

namespace pathwarp {

using MonomialId = std::uint32_t;
using Exponent = std::uint16_t;

/// A monomial's key is a random linear form of its exponents, so a product's key is the sum of its factors' keys.
/// Keys alone are compared. At 64 bits, a clash is less likely than an unlucky prime.
class MonomialTable {
public:
    static constexpr MonomialId kOne = 0;

    MonomialTable(int variables, Random& random);

    int variables() const { return variables_; }
    std::size_t size() const { return keys_.size(); }
    /// The span lasts until the next monomial is added.
    std::span<const Exponent> exponents(MonomialId id) const { return {&exponents_[id * width()], width()}; }
    int degree(MonomialId id) const { return degrees_[id]; }
    static MonomialId variable(int index) { return index + 1; }

    /// Missing exponents are zero.
    MonomialId insert(std::span<const int> exponents);
    MonomialId product(MonomialId a, MonomialId b) {
        const std::uint64_t key = keys_[a] + keys_[b];
        const Slot& slot = slots_[find(key)];
        return slot.id != kNone ? slot.id : add_product(a, b);
    }
    /// The divisor must divide the multiple.
    MonomialId quotient(MonomialId multiple, MonomialId divisor);
    MonomialId lcm(MonomialId a, MonomialId b);

    /// A divisor's mask has no bit that its multiple's lacks.
    std::uint64_t mask(MonomialId id) const { return masks_[id]; }
    bool divides(MonomialId divisor, MonomialId multiple) const {
        if ((masks_[divisor] & ~masks_[multiple]) != 0) return false;
        for (std::size_t i = 0; i < width(); ++i) {
            if (exponents_[divisor * width() + i] > exponents_[multiple * width() + i]) return false;
        }
        return true;
    }
    bool is_less(MonomialId a, MonomialId b) const {
        if (degrees_[a] != degrees_[b]) return degrees_[a] < degrees_[b];
        for (std::size_t i = width(); i-- > 0;) {
            const int difference = exponents_[a * width() + i] - exponents_[b * width() + i];
            if (difference != 0) return difference > 0;
        }
        return false;
    }

private:
    static constexpr MonomialId kNone = ~MonomialId{0};

    struct Slot {
        std::uint64_t key = 0;
        MonomialId id = kNone;
    };

    std::size_t width() const { return variables_; }
    /// Gives the slot that has the key, or the free one that it would take.
    std::size_t find(std::uint64_t key) const {
        std::size_t at = (key >> 32U) & (slots_.size() - 1);
        while (slots_[at].id != kNone && slots_[at].key != key) at = (at + 1) & (slots_.size() - 1);
        return at;
    }
    MonomialId add_product(MonomialId a, MonomialId b);
    template <class Combine>
    MonomialId combine(MonomialId a, MonomialId b, Combine exponent_from);
    MonomialId insert_scratch();

    int variables_;
    std::vector<std::uint64_t> weights_;
    std::vector<Slot> slots_;
    std::vector<std::uint64_t> keys_;
    std::vector<std::uint64_t> masks_;
    std::vector<int> degrees_;
    std::vector<Exponent> exponents_;
    std::vector<int> scratch_;
};

}  // namespace pathwarp
