#include "algebra/decimal.hpp"

#include <charconv>
#include <cstdint>
#include <vector>

namespace pathwarp {

std::optional<dd_real> near_shortest_decimal(double value) {
    constexpr int kMostExponent = 100;
    static const std::vector<dd_real> powers = [] {
        std::vector<dd_real> all;
        for (int k = -kMostExponent; k <= kMostExponent; ++k)
            all.push_back(from_rational<dd_real>(power(Rational(10), k)));
        return all;
    }();
    if (!std::isfinite(value)) return std::nullopt;
    std::array<char, 32> text{};
    const char* end = std::to_chars(text.begin(), text.end(), std::abs(value), std::chars_format::scientific).ptr;
    std::int64_t digits = 0;
    int exponent = 1;
    const char* next = text.begin();
    for (; *next != 'e'; ++next) {
        if (*next == '.') continue;
        digits = 10 * digits + (*next - '0');
        --exponent;
    }
    int written = 0;
    std::from_chars(next + (next[1] == '+' ? 2 : 1), end, written);
    exponent += written;
    if (std::abs(exponent) > kMostExponent) return std::nullopt;
    const auto head = static_cast<double>(digits);
    const dd_real magnitude =
        dd_real(head, static_cast<double>(digits - static_cast<std::int64_t>(head))) * powers[exponent + kMostExponent];
    return value < 0 ? -magnitude : magnitude;
}

}  // namespace pathwarp
