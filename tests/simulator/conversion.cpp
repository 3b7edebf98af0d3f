// Moves, conversions, comparisons and selects.
#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "dispatch.hpp"
#include "memory.hpp"

namespace cudasim {
namespace {

using U64 = std::uint64_t;

// mov.b64 a, {low, high} and its inverse.
Action repack(const Statement& s) {
    const bool packs = s.operands[1].slots.size() > 1;
    const std::vector<Slot> parts = s.operands[packs ? 1 : 0].slots;
    if (type_bits(s.types.at(0)) > 64) s.unsupported();
    const std::size_t width = type_bits(s.types[0]) / parts.size();
    return [=, whole = s.slot(packs ? 0 : 1)](Warp& warp, Mask mask) {
        const U64 field = (U64{1} << width) - 1;
        for_lanes(mask, [&](int lane) {
            U64 value = packs ? 0 : warp.row(whole)[lane];
            for (std::size_t i = 0; i < parts.size(); ++i) {
                if (packs)
                    value |= (warp.row(parts[i])[lane] & field) << (i * width);
                else
                    warp.row(parts[i])[lane] = value >> (i * width) & field;
            }
            if (packs) warp.row(whole)[lane] = value;
        });
    };
}

template <class To, class From>
Action convert(const Statement& s) {
    if constexpr (std::is_floating_point_v<From> && std::is_integral_v<To>) {
        return lanewise<From>(s, [](From a) -> To {
            using Limits = std::numeric_limits<To>;
            const From whole = std::nearbyint(a);
            if (std::isnan(whole)) return sizeof(From) == 8 || sizeof(To) == 8 ? U64{1} << (8 * sizeof(To) - 1) : 0;
            if (static_cast<long double>(whole) >= Limits::max()) return Limits::max();
            return static_cast<long double>(whole) <= Limits::min() ? Limits::min() : static_cast<To>(whole);
        });
    } else {
        if (s.has("sat")) {
            if (std::is_integral_v<To>) s.unsupported();
            return lanewise<From>(s, [](From a) { return static_cast<To>(a > 0 ? std::min<From>(a, 1) : 0); });
        }
        if constexpr (std::is_floating_point_v<From>) {
            if (s.has("rni") || s.has("rzi") || s.has("rmi") || s.has("rpi")) {
                return lanewise<From>(s, [](From a) { return static_cast<To>(std::nearbyint(a)); });
            }
        }
        return lanewise<From>(s, [](From a) { return static_cast<To>(a); });
    }
}

template <class T>
Action compare(const Statement& s) {
    // Bits: less, equal, greater, unordered.
    static const std::map<Token, unsigned> accepted{
        {"lt", 1},   {"eq", 2},   {"le", 3},   {"gt", 4},   {"ne", 5},   {"ge", 6}, {"num", 7}, {"nan", 8}, {"ltu", 9},
        {"equ", 10}, {"leu", 11}, {"gtu", 12}, {"neu", 13}, {"geu", 14}, {"lo", 1}, {"ls", 3},  {"hi", 4},  {"hs", 6}};
    if (s.operands[0].slots.size() != 1) s.unsupported();
    return lanewise<T, T>(s, [relations = accepted.at(s.modifiers[0])](T a, T b) {
        return (relations & (a < b ? 1U : a == b ? 2U : a > b ? 4U : 8U)) != 0;
    });
}

Action in_space(const Statement& s) {
    const U64 first = s.has("local") ? kLocalWindow : kSharedWindow;
    const U64 size = s.has("global") ? 3 * kWindowSize : kWindowSize;
    return lanewise<U64>(s, [=, outside = s.has("global")](U64 a) { return (a - first < size) != outside; });
}

}  // namespace

Action decode_conversion(const Statement& s) {
    const Token op = s.opcode;
    if (op == "mov" && s.operands.at(0).slots.size() + s.operands.at(1).slots.size() > 2) return repack(s);
    if (op == "mov" || op == "cvta") return lanewise<U64>(s, [](U64 a) { return a; });
    if (op == "selp") return lanewise<U64, U64, U64>(s, [](U64 a, U64 b, U64 p) { return (p & 1) != 0 ? a : b; });
    if (op == "setp") return with_any(s, s.types.at(0), [&]<class T>() { return compare<T>(s); });
    if (op == "isspacep") return in_space(s);
    if (op == "activemask") {
        return [d = s.slot(0)](Warp& warp, Mask mask) { for_lanes(mask, [&](int lane) { warp.row(d)[lane] = mask; }); };
    }
    if (op != "cvt") return {};
    if (s.types.size() != 2) s.unsupported();
    return with_rounding(s, with_any(s, s.types[0], [&]<class To>() {
                             return with_any(s, s.types[1], [&]<class From>() { return convert<To, From>(s); });
                         }));
}

}  // namespace cudasim
