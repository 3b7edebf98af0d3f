// Instructions that the lanes of a member mask execute together.
#include <algorithm>

#include "dispatch.hpp"

namespace cudasim {
namespace {

using Row = std::array<std::uint64_t, kLanes>;

// A copy, because the result may overwrite the input.
Row snapshot(const Warp& warp, Slot slot) {
    Row row;
    std::copy_n(warp.row(slot), kLanes, row.begin());
    return row;
}

Action shuffle(const Statement& s) {
    return [up = s.has("up"), down = s.has("down"), butterfly = s.has("bfly"), results = s.operands[0].slots,
            input = s.slot(1), selector = s.slot(2), limits = s.slot(3), members = s.slot(4)](Warp& warp, Mask mask) {
        const Row values = snapshot(warp, input);
        for_lanes(mask, [&](int lane) {
            const int b = static_cast<int>(warp.row(selector)[lane] & 31);
            const int segment = static_cast<int>(warp.row(limits)[lane] >> 8 & 31);
            const int bound = (lane & segment) | (static_cast<int>(warp.row(limits)[lane] & 31) & ~segment);
            int source = up ? lane - b : down ? lane + b : butterfly ? lane ^ b : (lane & segment) | (b & ~segment);
            const bool in_range = up ? source >= bound : source <= bound;
            if (!in_range) source = lane;
            const bool defined = ((mask & warp.row(members)[lane]) >> source & 1) != 0;
            warp.row(results[0])[lane] = defined ? static_cast<std::uint32_t>(values[source]) : 0xFFFFFFFF;
            if (results.size() > 1) warp.row(results[1])[lane] = in_range;
        });
    };
}

// operand 0 = f(lane, the lane's group, every lane's operand 1)
template <class F>
Action over_group(const Statement& s, F f) {
    if (s.operands[0].slots.size() != 1) s.unsupported();
    return [f, result = s.slot(0), input = s.slot(1), members = s.slot(2)](Warp& warp, Mask mask) {
        const Row values = snapshot(warp, input);
        for_lanes(mask, [&](int lane) {
            warp.row(result)[lane] = f(lane, mask & static_cast<Mask>(warp.row(members)[lane]), values);
        });
    };
}

Action vote(const Statement& s) {
    return over_group(s,
                      [negated = s.operands[1].negated, ballot = s.has("ballot"), all = s.has("all"),
                       any = s.has("any")](int, Mask group, const Row& values) -> Mask {
                          Mask yes = 0;
                          for_lanes(group, [&](int other) {
                              yes |= static_cast<Mask>(((values[other] & 1) != 0) != negated) << other;
                          });
                          return ballot ? yes : all ? yes == group : any ? yes != 0 : yes == 0 || yes == group;
                      });
}

Action match(const Statement& s) {
    const std::uint64_t significant = s.has("b64") ? ~std::uint64_t{0} : 0xFFFFFFFF;
    return over_group(s, [=, all = s.has("all")](int lane, Mask group, const Row& values) {
        Mask same = 0;
        for_lanes(group, [&](int other) {
            same |= static_cast<Mask>(((values[other] ^ values[lane]) & significant) == 0) << other;
        });
        return all && same != group ? 0 : same;
    });
}

template <class T>
Action reduce(const Statement& s) {
    T (*combine)(T, T) = [](T a, T b) -> T { return to_bits(a) + to_bits(b); };
    if (s.has("min")) combine = [](T a, T b) { return std::min(a, b); };
    if (s.has("max")) combine = [](T a, T b) { return std::max(a, b); };
    if (s.has("and")) combine = [](T a, T b) -> T { return a & b; };
    if (s.has("or")) combine = [](T a, T b) -> T { return a | b; };
    if (s.has("xor")) combine = [](T a, T b) -> T { return a ^ b; };
    return over_group(s, [combine](int lane, Mask group, const Row& values) {
        T total = from_bits<T>(values[lane]);
        for_lanes(group & ~(Mask{1} << lane), [&](int other) { total = combine(total, from_bits<T>(values[other])); });
        return to_bits(total);
    });
}

}  // namespace

Action decode_collective(const Statement& s) {
    if (s.opcode == "shfl") return shuffle(s);
    if (s.opcode == "vote") return vote(s);
    if (s.opcode == "match") return match(s);
    if (s.opcode == "redux") return with_integer(s, s.types.at(0), [&]<class T>() { return reduce<T>(s); });
    return {};
}

}  // namespace cudasim
