#include "coverage/domain.hpp"

#include <fmt/format.h>

#include <cmath>

#include "formula/reader.hpp"
#include "pathwarp/errors.hpp"

namespace pathwarp {
namespace {

/// The fit follows a pole through at most 8,000 halvings.
constexpr int kPreciseEndBits = 8400;

/// `side` is -1 for the first end and 1 for the second.
void check_infinite_end(double sign, int side) {
    if (sign * side < 0) throw InputError("the interval's first end must be less than its second");
}

std::optional<RealNumber> parse_end(const std::string& text, int side) {
    for (const std::string_view sign : {"", "+", "-", "−"}) {
        for (const std::string_view name : {"inf", "Inf", "INF", "infinity", "Infinity", "∞"}) {
            if (text != fmt::format("{}{}", sign, name)) continue;
            check_infinite_end(sign.empty() || sign == "+" ? 1 : -1, side);
            return std::nullopt;
        }
    }
    return read_real_number(text, "interval");
}

GivenDomain checked(GivenDomain domain) {
    const auto& [low, high] = domain.rounded;
    if (low && high) check_interval({*low, *high});
    for (const std::optional<Rational>& end : {low, high}) {
        if (end && !std::isfinite(nearest_double(*end)))
            throw InputError("the interval's ends are too large for a double");
    }
    return domain;
}

/// An end that is missing is infinite.
struct GivenEnd {
    std::optional<Rational> rounded;
    std::optional<Rational> precise;
};

GivenEnd end_of(const std::string& text, int side) {
    const std::optional<RealNumber> number = parse_end(text, side);
    if (!number) return {};
    return {number->rounded(kRoundedBits, -side), number->rounded(kPreciseEndBits, -side)};
}

GivenEnd end_of(double value, int side, Rational (*exact)(double)) {
    if (std::isnan(value)) throw InputError("an end of the interval is not a number");
    if (std::isfinite(value)) return {exact(value), exact(value)};
    check_infinite_end(value, side);
    return {};
}

GivenDomain between(const std::array<GivenEnd, 2>& ends) {
    const auto& [low, high] = ends;
    return checked({{low.rounded, high.rounded}, {low.precise, high.precise}});
}

}  // namespace

GivenDomain parse_domain(const std::string& low, const std::string& high) {
    return between({end_of(low, -1), end_of(high, 1)});
}

GivenDomain domain_of(const std::array<double, 2>& ends, const std::array<std::string, 2>& texts,
                      Rational (*exact)(double)) {
    const auto end = [&](int k, int side) {
        return texts.at(k).empty() ? end_of(ends.at(k), side, exact) : end_of(texts.at(k), side);
    };
    return between({end(0, -1), end(1, 1)});
}

void check_interval(const Interval& interval) {
    const double low = nearest_double(interval.low);
    const double high = nearest_double(interval.high);
    if (interval.low >= interval.high) {
        throw InputError(fmt::format("the interval's first end, {}, must be less than its second, {}", low, high));
    }
    if (!std::isfinite(low) || !std::isfinite(high)) throw InputError("the interval's ends are too large for a double");
    if (low == high) throw InputError("the interval's ends are too close for a double to tell them apart");
}

}  // namespace pathwarp
