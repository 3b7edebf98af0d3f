// Floating-point, integer and bit instructions.
#include <algorithm>
#include <bit>
#include <cmath>

#include "dispatch.hpp"

namespace cudasim {
namespace {

using U32 = std::uint32_t;
using U64 = std::uint64_t;

// The fast double-precision reciprocals deliver only the upper word.
template <class T>
T coarse(T value) {
    return sizeof(T) == 8 ? from_bits<T>(to_bits(value) & ~U64{0xFFFFFFFF}) : value;
}

template <class T>
Action floating(const Statement& s) {
    const Token op = s.opcode;
    if (s.has("sat") || s.has("NaN")) s.unsupported();
    if (op == "add") return lanewise<T, T>(s, [](T a, T b) { return a + b; });
    if (op == "sub") return lanewise<T, T>(s, [](T a, T b) { return a - b; });
    if (op == "mul") return lanewise<T, T>(s, [](T a, T b) { return a * b; });
    if (op == "div") return lanewise<T, T>(s, [](T a, T b) { return a / b; });
    if (op == "fma" || op == "mad") return lanewise<T, T, T>(s, [](T a, T b, T c) { return std::fma(a, b, c); });
    if (op == "neg") return lanewise<T>(s, [](T a) { return -a; });
    if (op == "abs") return lanewise<T>(s, [](T a) { return std::abs(a); });
    if (op == "min") return lanewise<T, T>(s, [](T a, T b) { return a < b || std::isnan(b) ? a : b; });
    if (op == "max") return lanewise<T, T>(s, [](T a, T b) { return a > b || std::isnan(b) ? a : b; });
    if (op == "copysign") return lanewise<T, T>(s, [](T sign, T a) { return std::copysign(a, sign); });
    if (op == "sqrt") return lanewise<T>(s, [](T a) { return std::sqrt(a); });
    if (op == "rcp" && s.has("approx")) return lanewise<T>(s, [](T a) { return coarse<T>(1 / a); });
    if (op == "rcp") return lanewise<T>(s, [](T a) { return 1 / a; });
    if (op == "rsqrt" && s.has("ftz")) return lanewise<T>(s, [](T a) { return coarse<T>(1 / std::sqrt(a)); });
    if (op == "rsqrt") return lanewise<T>(s, [](T a) { return 1 / std::sqrt(a); });
    if (op == "ex2") return lanewise<T>(s, [](T a) { return std::exp2(a); });
    if (op == "lg2") return lanewise<T>(s, [](T a) { return std::log2(a); });
    if (op == "sin") return lanewise<T>(s, [](T a) { return std::sin(a); });
    if (op == "cos") return lanewise<T>(s, [](T a) { return std::cos(a); });
    if (op == "testp" && s.has("finite")) return lanewise<T>(s, [](T a) { return std::isfinite(a); });
    if (op == "testp" && s.has("infinite")) return lanewise<T>(s, [](T a) { return std::isinf(a); });
    if (op == "testp" && s.has("notanumber")) return lanewise<T>(s, [](T a) { return std::isnan(a); });
    s.unsupported();
}

template <class T>
using Wide = std::conditional_t<std::is_signed_v<T>, __int128, unsigned __int128>;

template <class T>
T high_product(T a, T b) {
    return static_cast<T>(Wide<T>{a} * b >> (8 * sizeof(T)));
}

// add.cc, addc, sub.cc, subc, mad.cc and madc. The flag holds a borrow for subtraction.
template <class T>
Action with_carry(const Statement& s) {
    using U = std::make_unsigned_t<T>;
    const bool product = s.opcode.starts_with("mad"), subtract = s.opcode.starts_with("sub");
    return [=, high = s.has("hi"), reads = s.opcode.ends_with('c'), writes = s.has("cc"), d = s.slot(0), a = s.slot(1),
            b = s.slot(2), last = s.slot(s.operands.size() - 1)](Warp& warp, Mask mask) {
        for_lanes(mask, [&](int lane) {
            const T x = from_bits<T>(warp.row(a)[lane]), y = from_bits<T>(warp.row(b)[lane]);
            const Wide<U> left = static_cast<U>(!product ? x
                                                : high   ? high_product(x, y)
                                                         : static_cast<T>(Wide<T>{x} * y));
            const Wide<U> right = Wide<U>{from_bits<U>(warp.row(last)[lane])} + (reads ? warp.carry >> lane & 1 : 0);
            const Wide<U> sum = subtract ? left - right : left + right;
            warp.row(d)[lane] = static_cast<U>(sum);
            const Mask flag = (sum >> (8 * sizeof(T))) != 0;
            if (writes) warp.carry = (warp.carry & ~(Mask{1} << lane)) | flag << lane;
        });
    };
}

U64 low_bits(U32 count) { return count >= 64 ? ~U64{0} : (U64{1} << count) - 1; }

template <class T>
T extract_field(T value, U32 start, U32 length) {
    constexpr U32 kBits = 8 * sizeof(T);
    start &= 0xFF;
    length &= 0xFF;
    if (length == 0) return 0;
    const U32 kept = start >= kBits ? 0 : std::min(length, kBits - start);
    const U64 field = kept == 0 ? 0 : static_cast<U64>(value) >> start & low_bits(kept);
    const bool negative =
        std::is_signed_v<T> && (static_cast<U64>(value) >> std::min(start + length - 1, kBits - 1) & 1);
    return static_cast<T>(negative ? field | ~low_bits(kept) : field);
}

U32 permute_bytes(U32 a, U32 b, U32 selector) {
    const U64 bytes = U64{b} << 32 | a;
    U32 result = 0;
    for (int i = 0; i < 4; ++i, selector >>= 4) {
        const U32 byte = bytes >> (8 * (selector & 7)) & 0xFF;
        result |= ((selector & 8) != 0 ? (byte >> 7) * 0xFF : byte) << (8 * i);
    }
    return result;
}

U32 logic_table(U32 a, U32 b, U32 c, U32 table) {
    U32 result = 0;
    for (U32 row = 0; row < 8; ++row) {
        if ((table >> row & 1) != 0) result |= (row & 4 ? a : ~a) & (row & 2 ? b : ~b) & (row & 1 ? c : ~c);
    }
    return result;
}

U32 find_nth_set(U32 mask, U32 base, std::int32_t offset) {
    if (offset == 0) return (mask >> base & 1) != 0 ? base : ~0U;
    int remaining = std::abs(offset);
    for (U32 bit = base; bit<32; bit += offset> 0 ? 1 : -1) {
        if ((mask >> bit & 1) != 0 && --remaining == 0) return bit;
    }
    return ~0U;
}

Action word_operation(const Statement& s) {
    const Token op = s.opcode;
    const bool clamp = s.has("clamp");
    const auto amount = [clamp](U32 n) { return clamp ? std::min(n, 32U) : n & 31; };
    if (op == "prmt" && s.modifiers.size() == 1) return lanewise<U32, U32, U32>(s, permute_bytes);
    if (op == "lop3") return lanewise<U32, U32, U32, U32>(s, logic_table);
    if (op == "fns") return lanewise<U32, U32, std::int32_t>(s, find_nth_set);
    if (op == "bmsk")
        return lanewise<U32, U32>(s, [=](U32 at, U32 n) -> U32 { return low_bits(amount(n)) << amount(at); });
    if (op != "shf") s.unsupported();
    return lanewise<U32, U32, U32>(s, [=, left = s.has("l")](U32 low, U32 high, U32 n) -> U32 {
        const U64 both = U64{high} << 32 | low;
        return left ? both << amount(n) >> 32 : both >> amount(n);
    });
}

template <class T>
Action bitwise(const Statement& s) {
    using U = std::make_unsigned_t<T>;
    static constexpr U32 kBits = 8 * sizeof(T);
    const Token op = s.opcode;
    if (op == "and") return lanewise<T, T>(s, [](T a, T b) -> T { return a & b; });
    if (op == "or") return lanewise<T, T>(s, [](T a, T b) -> T { return a | b; });
    if (op == "xor") return lanewise<T, T>(s, [](T a, T b) -> T { return a ^ b; });
    if (op == "not") return lanewise<T>(s, [](T a) -> T { return ~a; });
    if (op == "cnot") return lanewise<T>(s, [](T a) { return a == 0; });
    if (op == "shl") return lanewise<U, U32>(s, [](U a, U32 n) -> T { return n >= kBits ? 0 : U64{a} << n; });
    if (op == "shr") return lanewise<T, U32>(s, [](T a, U32 n) -> T { return n >= kBits ? -T{a < 0} : a >> n; });
    if (op == "popc") return lanewise<U>(s, [](U a) { return std::popcount(a); });
    if (op == "clz") return lanewise<U>(s, [](U a) { return std::countl_zero(a); });
    if (op == "bfe") return lanewise<T, U32, U32>(s, extract_field<T>);
    if (op == "bfi") {
        return lanewise<U, U, U32, U32>(s, [](U field, U into, U32 start, U32 length) -> U {
            if ((start &= 0xFF) >= kBits) return into;
            const U64 window = low_bits(length & 0xFF) << start;
            return (into & ~window) | (U64{field} << start & window);
        });
    }
    if (op == "brev") {
        return lanewise<U>(s, [](U a) {
            U reversed = 0;
            for (U32 bit = 0; bit < kBits; ++bit) reversed = reversed << 1 | (a >> bit & 1);
            return reversed;
        });
    }
    if (op == "bfind") {
        return lanewise<T>(s, [shift = s.has("shiftamt")](T a) -> U32 {
            const U32 zeros = std::countl_zero(static_cast<U>(a < 0 ? ~a : a));
            return zeros == kBits ? ~0U : shift ? zeros : kBits - 1 - zeros;
        });
    }
    return word_operation(s);
}

template <class T>
Action integer(const Statement& s) {
    const Token op = s.opcode;
    if (s.has("sat")) s.unsupported();
    if (s.has("cc") || op == "addc" || op == "subc" || op == "madc") return with_carry<T>(s);
    if (op == "add") return lanewise<U64, U64>(s, [](U64 a, U64 b) -> T { return a + b; });
    if (op == "sub") return lanewise<U64, U64>(s, [](U64 a, U64 b) -> T { return a - b; });
    if (op == "neg") return lanewise<U64>(s, [](U64 a) -> T { return -a; });
    if (op == "abs") return lanewise<T>(s, [](T a) -> T { return a < 0 ? -to_bits(a) : a; });
    if (op == "min") return lanewise<T, T>(s, [](T a, T b) { return std::min(a, b); });
    if (op == "max") return lanewise<T, T>(s, [](T a, T b) { return std::max(a, b); });
    if (op == "div") return lanewise<T, T>(s, [](T a, T b) -> T { return b == 0 ? -1 : Wide<T>{a} / b; });
    if (op == "rem") return lanewise<T, T>(s, [](T a, T b) -> T { return b == 0 ? -1 : Wide<T>{a} % b; });
    if (op == "mul" && s.has("hi")) return lanewise<T, T>(s, high_product<T>);
    if (op == "mul" && s.has("wide")) return lanewise<T, T>(s, [](T a, T b) { return to_bits(a) * to_bits(b); });
    if (op == "mul") return lanewise<U64, U64>(s, [](U64 a, U64 b) -> T { return a * b; });
    if (op == "mad" && s.has("hi"))
        return lanewise<T, T, U64>(s, [](T a, T b, U64 c) -> T { return high_product(a, b) + c; });
    if (op == "mad" && s.has("wide"))
        return lanewise<T, T, U64>(s, [](T a, T b, U64 c) { return to_bits(a) * to_bits(b) + c; });
    if (op == "mad") return lanewise<U64, U64, U64>(s, [](U64 a, U64 b, U64 c) -> T { return a * b + c; });
    return bitwise<T>(s);
}

Action predicate(const Statement& s) {
    if (s.opcode == "and") return lanewise<U64, U64>(s, [](U64 a, U64 b) { return a & b & 1; });
    if (s.opcode == "or") return lanewise<U64, U64>(s, [](U64 a, U64 b) { return (a | b) & 1; });
    if (s.opcode == "xor") return lanewise<U64, U64>(s, [](U64 a, U64 b) { return (a ^ b) & 1; });
    if (s.opcode == "not") return lanewise<U64>(s, [](U64 a) { return ~a & 1; });
    s.unsupported();
}

}  // namespace

Action decode_arithmetic(const Statement& s) {
    const auto negated = [](const Operand& operand) { return operand.negated; };
    if (s.types.empty() || std::any_of(s.operands.begin(), s.operands.end(), negated)) return {};
    const Token type = s.types[0];
    if (type == "pred") return predicate(s);
    if (type[0] == 'f') return with_rounding(s, with_float(s, type, [&]<class T>() { return floating<T>(s); }));
    return with_integer(s, type, [&]<class T>() { return integer<T>(s); });
}

}  // namespace cudasim
