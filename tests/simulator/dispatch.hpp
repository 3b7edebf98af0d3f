// From PTX type names to C++ types, and from scalar functions to warp-wide actions.
#pragma once

#include <array>
#include <cfenv>

#include "kernel.hpp"

namespace cudasim {

template <class F>
Action with_float(const Statement& s, Token type, F make) {
    if (type == "f32") return make.template operator()<float>();
    if (type == "f64") return make.template operator()<double>();
    s.unsupported();
}

template <class F>
Action with_integer(const Statement& s, Token type, F make) {
    const bool is_signed = type[0] == 's';
    switch (type[0] == 'f' ? 0 : type_bits(type)) {
        case 16:
            return is_signed ? make.template operator()<std::int16_t>() : make.template operator()<std::uint16_t>();
        case 32:
            return is_signed ? make.template operator()<std::int32_t>() : make.template operator()<std::uint32_t>();
        case 64:
            return is_signed ? make.template operator()<std::int64_t>() : make.template operator()<std::uint64_t>();
        default: s.unsupported();
    }
}

template <class F>
Action with_any(const Statement& s, Token type, F make) {
    if (type == "s8") return make.template operator()<std::int8_t>();
    if (type == "u8" || type == "b8") return make.template operator()<std::uint8_t>();
    return type[0] == 'f' ? with_float(s, type, make) : with_integer(s, type, make);
}

// operand 0 = f(operand 1, operand 2, ...) in every lane, with the inputs read as `In...`.
template <class... In, class F>
Action lanewise(const Statement& s, F f) {
    if (s.operands.size() != sizeof...(In) + 1) s.unsupported();
    return [&]<std::size_t... I>(std::index_sequence<I...>)->Action {
        return
            [f, result = s.slot(0), inputs = std::array<Slot, sizeof...(In)>{s.slot(I + 1)...}](Warp& warp, Mask mask) {
                std::uint64_t* out = warp.row(result);
                const std::array<const std::uint64_t*, sizeof...(In)> in{warp.row(inputs[I])...};
                const auto compute = [&](int lane) { out[lane] = to_bits(f(from_bits<In>(in[I][lane])...)); };
                if (mask != kAllLanes) return for_lanes(mask, compute);
#pragma GCC ivdep
                for (int lane = 0; lane < kLanes; ++lane) compute(lane);
            };
    }
    (std::index_sequence_for<In...>{});
}

inline Action with_rounding(const Statement& s, Action action) {
    const int mode = s.has("rz") || s.has("rzi")   ? FE_TOWARDZERO
                     : s.has("rm") || s.has("rmi") ? FE_DOWNWARD
                     : s.has("rp") || s.has("rpi") ? FE_UPWARD
                                                   : FE_TONEAREST;
    if (mode == FE_TONEAREST) return action;
    return [mode, action = std::move(action)](Warp& warp, Mask mask) {
        std::fesetround(mode);
        action(warp, mask);
        std::fesetround(FE_TONEAREST);
    };
}

}  // namespace cudasim
