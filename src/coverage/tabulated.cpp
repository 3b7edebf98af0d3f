#include "coverage/tabulated.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "coverage/segment_density.hpp"

namespace pathwarp {
namespace {

void check_weight(const Rational& weight, const Rational& position) {
    if (weight < 0)
        throw InputError(fmt::format("the weight at {} is negative: {}", approximate(position), approximate(weight)));
}

void sort_samples(std::vector<Sample>& samples, bool allows_repeats) {
    std::stable_sort(samples.begin(), samples.end(),
                     [](const Sample& a, const Sample& b) { return a.position < b.position; });
    for (std::size_t k = 0; k < samples.size(); ++k) {
        check_weight(samples[k].weight, samples[k].position);
        if (k == 0 || samples[k].position != samples[k - 1].position) continue;
        if (allows_repeats && samples[k].weight == samples[k - 1].weight) continue;
        throw InputError(fmt::format("the position {} is in the table twice, with the weights {} and {}",
                                     approximate(samples[k].position), approximate(samples[k - 1].weight),
                                     approximate(samples[k].weight)));
    }
    if (samples.size() < 2 || samples.front().position == samples.back().position)
        throw InputError("the table needs at least two positions");
}

/// The part of the segment in the domain, unless it has no mass.
std::optional<Segment> clip(const Segment& segment, const Domain& domain) {
    const auto& [low, high] = segment.span;
    const Interval span{std::max(low, domain.low.value_or(low)), std::min(high, domain.high.value_or(high))};
    if (span.low >= span.high || segment.at_low + segment.at_high == 0) return std::nullopt;
    if (span.low == low && span.high == high) return segment;
    const Rational slope = (segment.at_high - segment.at_low) / (high - low);
    return Segment{span, segment.at_low + slope * (span.low - low), segment.at_low + slope * (span.high - low)};
}

/// Whether two ends of bins are as close as two roundings of one number, on the scale of the whole table.
bool differ_by_rounding(const Rational& a, const Rational& b, const Rational& largest_end) {
    return abs(a - b) <= largest_end * 0x1p-48;
}

}  // namespace

Segments piecewise_linear(std::vector<Sample> samples) {
    sort_samples(samples, true);
    Segments segments;
    for (std::size_t k = 1; k < samples.size(); ++k) {
        const Sample& left = samples[k - 1];
        if (left.position < samples[k].position)
            segments.push_back({{left.position, samples[k].position}, left.weight, samples[k].weight});
    }
    return segments;
}

Segments histogram(std::vector<Sample> samples) {
    sort_samples(samples, false);
    std::vector<std::pair<Interval, Rational>> bins;
    for (std::size_t k = 0; k < samples.size(); ++k) {
        const auto half_gap = [&](std::size_t right) -> Rational {
            return (samples[right].position - samples[right - 1].position) / 2;
        };
        const Rational& centre = samples[k].position;
        bins.emplace_back(Interval{centre - half_gap(std::max<std::size_t>(k, 1)),
                                   centre + half_gap(std::min(k + 1, samples.size() - 1))},
                          samples[k].weight);
    }
    return histogram(std::move(bins));
}

Segments histogram(std::vector<std::pair<Interval, Rational>> bins) {
    std::stable_sort(bins.begin(), bins.end(), [](const auto& a, const auto& b) { return a.first.low < b.first.low; });
    Rational largest_end;
    for (const auto& bin : bins)
        largest_end = std::max<Rational>({largest_end, abs(bin.first.low), abs(bin.first.high)});
    Segments segments;
    for (auto [span, mass] : bins) {
        check_weight(mass, span.low);
        // A bin that is empty in both senses changes nothing.
        if (span.low == span.high && mass == 0) continue;
        const Interval* before = segments.empty() ? nullptr : &segments.back().span;
        const bool overlaps = before != nullptr && span.low < before->high;
        const bool is_rounding = overlaps && before->low <= span.low && before->high <= span.high &&
                                 differ_by_rounding(span.low, before->high, largest_end);
        if (span.low >= span.high || (overlaps && !is_rounding)) {
            throw InputError(fmt::format("the bin from {} to {} is empty or overlaps another", approximate(span.low),
                                         approximate(span.high)));
        }
        const Rational height = mass / (span.high - span.low);
        if (overlaps) {
            // Each bin keeps its mass, so their heights add up where they overlap.
            const Interval shared{span.low, std::exchange(segments.back().span.high, span.low)};
            const Rational sum = segments.back().at_high + height;
            segments.push_back({shared, sum, sum});
            span.low = shared.high;
        }
        if (span.low < span.high) segments.push_back({span, height, height});
    }
    if (segments.empty()) throw InputError("the table has only empty bins");
    return segments;
}

Interval effective_support(const Segments& segments, const Domain& domain) {
    const auto has_mass = [&](const Segment& segment) { return clip(segment, domain).has_value(); };
    const auto first = std::find_if(segments.begin(), segments.end(), has_mass);
    if (first == segments.end())
        throw InputError("the density is zero everywhere on the interval, so every placement costs the same");
    return {clip(*first, domain)->span.low,
            clip(*std::find_if(segments.rbegin(), segments.rend(), has_mass), domain)->span.high};
}

ScaledDensity scale_segments(const Segments& segments, const Interval& interval) {
    const Domain domain{interval.low, interval.high};
    Segments kept;
    Rational unit;
    for (const Segment& segment : segments) {
        if (std::optional<Segment> part = clip(segment, domain)) {
            unit = std::max({unit, part->at_low, part->at_high});
            kept.push_back(std::move(*part));
        }
    }
    const Rational stretch = 2 / (interval.high - interval.low);
    for (auto& [span, at_low, at_high] : kept) {
        for (Rational* end : {&span.low, &span.high}) *end = (*end - interval.low) * stretch - 1;
        at_low /= unit;
        at_high /= unit;
    }
    return {make_segment_density(kept), unit};
}

}  // namespace pathwarp
