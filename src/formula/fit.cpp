#include "formula/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "formula/importance.hpp"
#include "formula/piece_fit.hpp"
#include "formula/probe.hpp"
#include "pathwarp/errors.hpp"
#include "runtime/cancellation.hpp"

namespace pathwarp {
namespace {

/// Sizes and shares are logarithms to the base 2. None of these can make a piece's error bound false.
struct FitTuning {
    /// A piece has these bits beyond those asked for, and a span is negligible so many bits below them.
    static constexpr int kSpareBits = 3;
    static constexpr int kSpareShare = 12;
    /// Where the work or a double's range ends first, what is left may be this share of the cost.
    static constexpr double kTolerableShare = -36;
    /// Costs in doubles reach about so far below the loss across the whole density.
    static constexpr double kMostRemoteness = 780;
    /// So many spans are looked at, and so many more for each part of the density's sum. Far fewer must be enough to
    /// find some mass.
    static constexpr std::size_t kMostSpans = 120'000;
    static constexpr std::size_t kSpansForSummand = 1000;
    static constexpr std::size_t kShareForFirstMass = 8;
    /// A span with no bound on its values is split until it is this narrow, against its place or the formula's least
    /// constant. It then counts as a pole, and its size is estimated from the values beside it, with this margin.
    static constexpr double kNarrow = -50;
    static constexpr double kEstimateMargin = 10;
    /// After its first halvings, a pole's mass must fall by so many bits in each run of so many more. It is followed
    /// through at least one such run, and must be negligible after the most.
    static constexpr int kFirstHalvings = 96;
    static constexpr double kLeastFall = 1.25;
    static constexpr int kPoleHalvings = 256;
    static constexpr int kMostHalvings = 8000;
    /// A negligible span that may be negative or undefined is still halved so often once its ends are of one size, and
    /// so many of them in all.
    static constexpr int kDoubtfulHalvings = 5;
    static constexpr int kMostDoubtfulSpans = 2000;
    /// A tail that falls like 1 / x^p has a moment that doubles can hold if p is this much more than needed.
    static constexpr double kSpareDecay = 0.25;
};

struct Span {
    Rational low;
    Rational high;
    /// These are the parts of the density's sum that matter here, and `left_out` bounds the size of the others.
    std::vector<const RealTerm*> terms;
    double left_out = -HUGE_VAL;
    /// This counts the halvings since it became a pole, and the other is its mass at the last check.
    int halvings = 0;
    double checked_mass = HUGE_VAL;

    /// So many more halvings will leave it too wide to fit.
    int futile_fits = 0;
    int doubtful_halvings = 0;

    Range range = {};
    /// This bounds or estimates the density's size.
    double size = 0;
    double priority = 0;
};

std::string place_of(const Span& span) { return approximate(span.low <= 0 && span.high >= 0 ? 0 : span.low); }

bool has_lower_priority(const Span& first, const Span& second) { return first.priority < second.priority; }

/// A short number near the middle, or near the geometric middle if the ends differ much in size.
Rational split_point(const Rational& low, const Rational& high) {
    if (low < 0) return high > 0 ? Rational(0) : Rational(-split_point(-high, -low));
    if (low == 0 && high > 16) return high > 256 ? 16 : split_point(1, high);
    if (low > 0 && high > 8 * low)
        return power(Rational(2), static_cast<int>(std::round((log2_magnitude(low) + log2_magnitude(high)) / 2)));
    const Rational step =
        power(Rational(2), static_cast<int>(std::floor(log2_magnitude(Rational(high - low)) + 0.01)) - 2);
    return mpz_class((low + high) / 2 / step + Rational(1, 2)) * step;
}

/// A constant times a sum is taken apart, so that each component of a mixture can be left out where it is negligible.
std::vector<TermPointer> summands_of(const TermPointer& density) {
    if (density->is(RealTerm::Operation::sum)) return density->parts;
    if (!density->is(RealTerm::Operation::product)) return {density};
    std::vector<TermPointer> factors = density->parts;
    const auto varying = std::stable_partition(factors.begin(), factors.end(),
                                               [](const TermPointer& part) { return part->is_constant; });
    if (factors.end() - varying != 1 || !factors.back()->is(RealTerm::Operation::sum)) return {density};
    std::vector<TermPointer> summands = factors.back()->parts;
    for (TermPointer& summand : summands) {
        factors.back() = summand;
        summand = make_product(factors);
    }
    return summands;
}

class Fitter {
public:
    explicit Fitter(const FitRequest& request)
        : request_(request),
          summands_(summands_of(request.density)),
          probe_(*request.density, ranges_),
          low_(request.low.value_or(-power(Rational(2), 1023))),
          high_(request.high.value_or(power(Rational(2), 1023))),
          importance_(powers_that_matter(), request.vehicles),
          negligible_(-request.bits - FitTuning::kSpareShare) {
        note_scales(*request.density);
    }

    FittedDensity run(const std::atomic<bool>* cancel) && {
        for (const std::optional<Rational>& end : {request_.low, request_.high}) {
            if (end) probe_.log2_value(*end, working_bits(*end, *end, request_.bits));
        }
        Span whole{low_, high_, {}};
        for (const TermPointer& summand : summands_) whole.terms.push_back(summand.get());
        enqueue(std::move(whole));
        const std::size_t most = FitTuning::kMostSpans + FitTuning::kSpansForSummand * summands_.size();
        for (std::size_t spans = 0;
             !queue_.empty() && spans < (importance_.has_floor() ? most : most / FitTuning::kShareForFirstMass);
             ++spans) {
            if (is_set(cancel)) throw FitCancelled();
            std::ranges::pop_heap(queue_, has_lower_priority);
            Span span = std::move(queue_.back());
            queue_.pop_back();
            settle(span);
        }
        if (!queue_.empty()) check_remainder();
        if (result_.pieces.empty())
            throw InputError("the density has no mass on the interval, or too little for a double");
        std::ranges::sort(result_.pieces, {}, &DensityPiece::low);
        return std::move(result_);
    }

private:
    /// Also refuses a tail whose mass or cost is infinite.
    std::vector<int> powers_that_matter() {
        for (const int side : {-1, 1}) {
            if (side < 0 ? request_.low : request_.high) continue;
            const double decay = probe_.decay_exponent(side);
            const std::string towards = side < 0 ? "-inf" : "inf";
            if (decay < 1.002)
                throw InputError(
                    fmt::format("the density has infinite mass: towards {} it falls no faster than 1/x", towards));
            if (decay < request_.highest_power + 1.002) {
                throw InputError(fmt::format(
                    "the cost is infinite for every placement: towards {} the density falls like 1/x^{:.3g}, "
                    "and a cost in d^{} needs more than 1/x^{}",
                    towards, decay, request_.highest_power, request_.highest_power + 1));
            }
            for (const TermPointer& summand : summands_) probe_.check_beyond_doubles(*summand, side);
            if (request_.highest_power < 2 && decay < 3 + FitTuning::kSpareDecay) result_.has_variance = false;
        }
        std::vector<int> powers{request_.lowest_power, request_.highest_power};
        if (result_.has_variance) powers.push_back(2);
        return powers;
    }

    void note_scales(const RealTerm& term) {
        if (!term.is_constant) {
            for (const TermPointer& part : term.parts) note_scales(*part);
        } else if (const double size = std::abs(ranges_(term, {}, 128).log2_size()); size < 1100) {
            scale_spread_ = std::max(scale_spread_, size);
        }
    }

    double share_of(const Span& span, double size) const { return importance_.share(span.low, span.high, size); }

    void set_priority(Span& span) const {
        span.priority = importance_.has_floor() ? share_of(span, span.size)
                                                : span.size + log2_magnitude(Rational(span.high - span.low));
    }

    void enclose(Span& span, slong bits) {
        const Range stretch = range_between(span.low, span.high, bits);
        const double unit_share = share_of(span, 0);
        span.range = {};
        std::erase_if(span.terms, [&](const RealTerm* term) {
            const Range own = ranges_(*term, stretch, bits);
            const double size = own.log2_size();
            const bool is_negligible = size < -4 * kMostLogSize || size + unit_share < negligible_ - 24;
            if (is_negligible && own.low.sign() >= 0 && !own.may_be_undefined) {
                span.left_out = std::max(span.left_out, size + std::log2(summands_.size()));
                return true;
            }
            span.range = add(span.range, own, bits);
            return false;
        });
    }

    void enqueue(Span span) {
        const slong bits = working_bits(span.low, span.high, request_.bits);
        enclose(span, bits);
        if (span.range.is_zero() && !span.range.may_be_undefined) return;
        // Terms that cancel, as in 1 - tanh(x) or 1 / (1 - cos(x)), need the bits to show what is left of them.
        const double needed = importance_.has_floor() ? share_of(span, 0) - negligible_ + 64 : 0;
        if (!span.range.is_bounded()) {
            enclose(span, 4 * bits);
        } else if (span.range.low.sign() <= 0 && needed > static_cast<double>(bits)) {
            enclose(span,
                    static_cast<slong>(std::bit_ceil(static_cast<std::uint64_t>(std::min(needed, kMostLogSize)))));
        }
        span.size = span.range.is_bounded() ? span.range.log2_size() : size_at_pole(span, bits);
        set_priority(span);
        queue_.push_back(std::move(span));
        std::ranges::push_heap(queue_, has_lower_priority);
    }

    /// It is infinite until the span has been followed far enough to show that its mass falls.
    double size_at_pole(Span& span, slong bits) {
        const Rational width = span.high - span.low;
        const Rational nearest = std::min<Rational>(abs(span.low), abs(span.high));
        const double place = nearest == 0 ? -scale_spread_ : log2_magnitude(nearest);
        if (log2_magnitude(width) > place + FitTuning::kNarrow) return HUGE_VAL;
        const int halvings = span.halvings++ - FitTuning::kFirstHalvings;
        const bool is_checked = halvings >= 0 && halvings % FitTuning::kPoleHalvings == 0;
        if (!is_checked && halvings < FitTuning::kPoleHalvings) return HUGE_VAL;
        double size = -HUGE_VAL;
        for (const Rational& x : {Rational(span.low - width), Rational(span.high + width)}) {
            if (low_ < x && x < high_) size = std::max(size, probe_.log2_value(x, bits) + FitTuning::kEstimateMargin);
        }
        const double mass = size + log2_magnitude(width);
        if ((is_checked && mass > span.checked_mass - FitTuning::kLeastFall) ||
            span.halvings > FitTuning::kMostHalvings) {
            throw InputError(fmt::format("the density has infinite mass at x = {}, or a pole that is too nearly so",
                                         place_of(span)));
        }
        if (is_checked) span.checked_mass = mass == -HUGE_VAL ? HUGE_VAL : mass;
        return halvings == 0 ? HUGE_VAL : size;
    }

    void settle(Span& span) {
        const bool is_doubtful = span.range.low.sign() < 0 || span.range.may_be_undefined;
        const Rational middle = split_point(span.low, span.high);
        const slong bits = working_bits(span.low, span.high, request_.bits);
        if (is_doubtful || span.size > kMostLogSize) probe_.log2_value(middle, bits);
        const double share = share_of(span, span.size);
        const bool is_remote = importance_.remoteness(span.low, span.high) > FitTuning::kMostRemoteness;
        if (share < (is_remote ? FitTuning::kTolerableShare : negligible_) || span.size < -2 * kMostLogSize) {
            if (!is_doubtful) return;
            for (const Rational& end : {span.low, span.high}) probe_.log2_value(end, bits);
            span.doubtful_halvings += 2 * abs(span.low + span.high) >= 3 * (span.high - span.low) ? 1 : 0;
            if (span.doubtful_halvings > FitTuning::kDoubtfulHalvings ||
                ++doubtful_spans_ > FitTuning::kMostDoubtfulSpans)
                return;
        } else if (span.range.is_bounded() && !span.range.is_undefined && fit(span, bits, is_remote)) {
            return;
        }
        Span right = span;
        span.high = right.low = middle;
        enqueue(std::move(span));
        enqueue(std::move(right));
    }

    bool fit(Span& span, slong bits, bool is_remote) {
        const double unit_share = share_of(span, 0);
        Range spread = span.range;
        arf_sub(spread.high.get(), span.range.high.get(), span.range.low.get(), bits, ARF_RND_CEIL);
        if (!span.range.may_be_undefined && log2_magnitude(spread.high.get()) + unit_share < negligible_ &&
            !is_remote) {
            result_.pieces.push_back(constant_piece(span.low, span.high, span.range, span.left_out));
            return true;
        }
        if (span.futile_fits-- > 0) return false;
        const PieceDemand demand{request_.bits + FitTuning::kSpareBits, negligible_ - unit_share,
                                 -importance_.local_share(span.low, span.high, 0), span.size, span.left_out};
        std::optional<FittedPiece> fitted =
            fit_piece(span.terms, span.low, span.high, demand, ranges_, span.futile_fits);
        if (!fitted) return false;
        for (const double dip : span.range.low.sign() < 0 ? fitted->dips : std::vector<double>())
            probe_.check_minimum(span.low + (span.high - span.low) * Rational((dip + 1) / 2), span.low, span.high,
                                 4 * bits);
        if (fitted->piece.coefficients.empty()) return true;
        if (is_remote) {
            throw InputError(
                fmt::format("the density still matters at x = {}, which is too far from its bulk for a double; "
                            "its tail may fall too slowly for this cost",
                            place_of(span)));
        }
        if (fitted->least > -HUGE_VAL) add_floor(span, fitted->least);
        result_.pieces.push_back(std::move(fitted->piece));
        return true;
    }

    void add_floor(const Span& span, double size) {
        if (!importance_.add_floor(span.low, span.high, size)) return;
        for (Span& waiting : queue_) set_priority(waiting);
        std::ranges::make_heap(queue_, has_lower_priority);
    }

    void check_remainder() const {
        double remainder = 0;
        for (const Span& span : queue_) remainder += std::exp2(share_of(span, span.size));
        if (std::log2(remainder) <= FitTuning::kTolerableShare) return;
        throw InputError(
            fmt::format("the density is too intricate to integrate near x = {}: it oscillates too often there, or its "
                        "terms cancel{}",
                        place_of(queue_.front()), request_.low && request_.high ? "" : "; a finite interval may help"));
    }

    const FitRequest& request_;
    FittedDensity result_;
    std::vector<TermPointer> summands_;
    RangeEvaluator ranges_;
    DensityProbe probe_;
    Rational low_;
    Rational high_;
    Importance importance_;
    double negligible_;
    /// No constant of the formula is larger than 2 to this power, or smaller than its reciprocal.
    double scale_spread_ = 0;
    std::vector<Span> queue_;
    int doubtful_spans_ = 0;
};

}  // namespace

FittedDensity fit_density(const FitRequest& request, const std::atomic<bool>* cancel) {
    return Fitter(request).run(cancel);
}

}  // namespace pathwarp
