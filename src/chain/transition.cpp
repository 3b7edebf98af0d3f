// Let M_k(t) be the integral of (t - x)^k density(x) from some origin to t, and P(t) that of loss(t - x) density(x).
// Neighbours at a and b, with the midpoint t and d = (b - a) / 2, cost between them
// Each is P(b). - P(a) - 2 sum over odd j of d^j sum over n of loss_n C(n, j) M_(n-j)(t).
// If the origin lies past a, then -P(a) becomes the integral of loss(x - a) density(x) from a to it.
// These terms cancel, so the origin is always near, and the M_k are built up from positive terms only.
// The costs have the Monge property: the best a does not fall as b rises.
// Such matrices are searched by divide and conquer; see Aggarwal, Klawe, Moran, Shor and Wilber, "Geometric
// applications of a matrix-searching algorithm", 1987.
//
// Rounding, with u = 2^-53, D as the loss's degree and |L| as in Loss::magnitude. Ticks and d are exact.
//   one step's moments   Density::accuracy
//   carrying the M_k     D products and sums of positive long doubles and one more sum, for each step
//   one term             its moment's conversion, a coefficient and two products 4u, and the sum over n D u / 2
//   the sum over j       3u for each of D / 2 steps of Horner's rule in d^2, and u for the last product
//   three subtractions   u each, of the terms and of the known cost
// Together they are below relative_error(), as a share of what the same formulas give for |L|. For P that is its own
// integral. For the sum over j it is at most the integral of |L|(b - x) density(x) up to t, because twice the odd
// part of (d + y)^n is at most (d + y)^n. The known cost is at most the ceiling plus its own error in size.
//
// So each candidate is within e of a number that has the Monge property exactly. When the search picks a source that
// is 2e worse than the best, that property shows it to be no more than 2e worse than any source which it rules out for
// the other targets. Each level of the search therefore loses 2e, and the result itself is off by e.
#include "chain/transition.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

namespace pathwarp {
namespace {

constexpr double binomial(int n, int k) { return k == 0 ? 1 : binomial(n - 1, k - 1) * n / k; }

/// Carries the M_k along the ticks, in one direction or the other. A degree of 0 means that of the lattice's loss.
template <int kDegree>
class RunningMoments {
public:
    RunningMoments(const Lattice& lattice, Node origin) : lattice_(lattice), origin_(origin), tick_(origin) {}

    int degree() const { return kDegree > 0 ? kDegree : lattice_.loss().degree(); }

    void advance_to(Node tick) {
        if (tick == tick_) return;
        Moments added;
        lattice_.moments_behind(tick_, tick, added);
        const long double distance = static_cast<double>(std::abs(tick - tick_)) * lattice_.tick_width();
        for (int done = 0; done < degree(); ++done) {
            for (int k = degree(); k > done; --k) moments_[k] += distance * moments_[k - 1];
        }
        for (int k = 0; k <= degree(); ++k) moments_[k] += added[k];
        longest_step_ = std::max(longest_step_, std::abs(tick - tick_));
        tick_ = tick;
        ++steps_;
    }

    /// The sum over n of loss_n C(n, j) M_(n-j); for j = 0 that is P.
    double term(int j) const {
        double sum = 0;
        for (int n = std::max(2, j + j % 2); n <= degree(); n += 2)
            sum += lattice_.loss()[n] * binomial(n, j) * static_cast<double>(moments_[n - j]);
        return sum;
    }

    /// Bounds the error of P so far.
    double own_error() const {
        double terms = 0;
        for (int n = 2; n <= degree(); n += 2) terms += std::abs(lattice_.loss()[n]) * static_cast<double>(moments_[n]);
        return relative_error() * terms + accuracy().absolute * covered() * lattice_.loss().magnitude(covered());
    }

    /// Bounds the error of any loss over the mass so far, at distances up to this many ticks.
    double error_within(Node ticks) const {
        return lattice_.loss().magnitude(static_cast<double>(ticks) * lattice_.tick_width()) *
               (relative_error() * static_cast<double>(moments_[0]) + accuracy().absolute * covered());
    }

private:
    double covered() const { return static_cast<double>(std::abs(tick_ - origin_)) * lattice_.tick_width(); }

    double relative_error() const {
        const double carried =
            static_cast<double>(steps_ * (degree() + 1)) * std::numeric_limits<long double>::epsilon();
        return accuracy().relative + carried + (2 * degree() + 8) * kRoundoff;
    }

    Density::Accuracy accuracy() const {
        return lattice_.density().accuracy(static_cast<double>(longest_step_) * lattice_.tick_width(), degree());
    }

    const Lattice& lattice_;
    Node origin_;
    Node tick_;
    Node longest_step_ = 0;
    long steps_ = 0;
    std::array<long double, (kDegree > 0 ? kDegree + 1 : std::tuple_size_v<Moments>)> moments_{};
};

/// Finds the best source of each target in a pair of ranges. Indices count from the start of each range.
template <int kDegree>
class RangePair {
public:
    RangePair(const Lattice& lattice, const LayerCosts& known, LayerCosts& next)
        : lattice_(lattice), known_(known), next_(next) {}

    /// The ranges start at the given places in their layers. Returns the error that this adds.
    double relax(NodeRange sources, Node source_place, NodeRange targets, Node target_place, double ceiling) {
        source_place_ = source_place;
        target_place_ = target_place;
        lead_ = targets.first - sources.first;
        const double error =
            kErrorMargin * (tabulate(sources, targets) + 4 * kRoundoff * (ceiling + known_.error)) + kUnderflowError;
        search(0, targets.size() - 1, 0, sources.size() - 1);

        return error * (2 * static_cast<double>(std::bit_width(static_cast<std::uint64_t>(targets.size()))) + 1);
    }

private:
    int odd_terms() const { return (kDegree > 0 ? kDegree : lattice_.loss().degree()) / 2; }

    double tabulate(NodeRange sources, NodeRange targets) {
        offers_.resize(sources.size());
        closings_.resize(targets.size());
        middles_.resize((sources.size() + targets.size() - 1) * odd_terms());
        // With the origin at the first midpoint, the mass near a meets no far vehicle, as it would across a gap.
        const Node first_middle = sources.first + targets.first;
        const bool is_apart = 2 * sources.last <= first_middle;
        double error = is_apart ? offer_from_behind(sources, first_middle) : 0;
        RunningMoments<kDegree> running(lattice_, is_apart ? first_middle : 2 * sources.first);
        constexpr Node kNever = std::numeric_limits<Node>::max();
        for (Node a = is_apart ? sources.size() : 0, middle = 0, b = 0; b < targets.size();) {
            const Node source_tick = a < sources.size() ? 2 * (sources.first + a) : kNever;
            const Node middle_tick = middle < sources.size() + targets.size() - 1 ? first_middle + middle : kNever;
            const Node target_tick = 2 * (targets.first + b);
            const Node tick = std::min({source_tick, middle_tick, target_tick});
            running.advance_to(tick);
            if (tick == source_tick) offers_[a] = known_.costs[source_place_ + a] - running.term(0);
            for (int k = 0; k < odd_terms() && tick == middle_tick; ++k)
                middles_[middle * odd_terms() + k] = 2 * running.term(2 * k + 1);
            if (tick == target_tick) closings_[b++] = running.term(0);
            a += tick == source_tick ? 1 : 0;
            middle += tick == middle_tick ? 1 : 0;
            if (tick == sources.last + targets.last) error += running.error_within(2 * (targets.last - sources.first));
        }
        return error + (is_apart ? 1 : 2) * running.own_error();
    }

    double offer_from_behind(NodeRange sources, Node origin) {
        RunningMoments<kDegree> running(lattice_, origin);
        for (Node a = sources.size() - 1; a >= 0; --a) {
            running.advance_to(2 * (sources.first + a));
            offers_[a] = known_.costs[source_place_ + a] + running.term(0);
        }
        return running.own_error();
    }

    void search(Node first_target, Node last_target, Node first_source, Node last_source) {
        while (first_target <= last_target) {
            const Node b = (first_target + last_target) / 2;
            double least = HUGE_VAL;
            Node best = first_source;
            double d = static_cast<double>(b + lead_ - first_source) * lattice_.tick_width();
            for (Node a = first_source; a <= std::min(last_source, b + lead_); ++a, d -= lattice_.tick_width()) {
                const double* terms = &middles_[(a + b) * odd_terms()];
                double sum = terms[odd_terms() - 1];
                for (int k = odd_terms() - 2; k >= 0; --k) sum = sum * (d * d) + terms[k];
                const double cost = offers_[a] - d * sum;
                best = cost < least ? a : best;
                least = std::min(least, cost);
            }
            if (least + closings_[b] < next_.costs[target_place_ + b]) {
                next_.costs[target_place_ + b] = least + closings_[b];
                next_.parents[target_place_ + b] = source_place_ + best;
            }
            if (b > first_target) search(first_target, b - 1, first_source, best);
            first_target = b + 1;
            first_source = best;
        }
    }

    const Lattice& lattice_;
    const LayerCosts& known_;
    LayerCosts& next_;
    Node source_place_ = 0;
    Node target_place_ = 0;
    Node lead_ = 0;                 // The targets' range starts this many nodes after the sources'.
    std::vector<double> offers_;    // Each is a known cost, less P(a).
    std::vector<double> middles_;   // These are the factors of the odd powers of d.
    std::vector<double> closings_;  // Each is P(b).
};

template <int kDegree>
LayerCosts relax_layer(const Lattice& lattice, const Layer& sources, const LayerCosts& known, const Layer& targets,
                       double ceiling) {
    LayerCosts next{std::vector(node_count(targets), HUGE_VAL), std::vector<std::uint32_t>(node_count(targets))};
    RangePair<kDegree> pair(lattice, known, next);
    const std::vector<Node>& blocks = lattice.blocks();
    Node target_place = 0;
    for (const NodeRange whole : targets) {
        for (auto block = std::upper_bound(blocks.begin(), blocks.end(), whole.first) - 1; *block <= whole.last;
             ++block) {
            const NodeRange part{std::max(whole.first, block[0]), std::min(whole.last, block[1] - 1)};
            Node source_place = 0;
            for (const NodeRange all : sources) {
                const NodeRange from{std::max(all.first, block == blocks.begin() ? 0 : block[-1]),
                                     std::min(all.last, part.last)};
                const NodeRange to{std::max(part.first, from.first), part.last};
                if (from.size() > 0) {
                    const double error = pair.relax(from, source_place + from.first - all.first, to,
                                                    target_place + to.first - whole.first, ceiling);
                    next.error = std::max(next.error, error);
                }
                source_place += all.size();
            }
        }
        target_place += whole.size();
    }
    next.error += known.error;
    return next;
}

}  // namespace

LayerCosts first_costs(const Lattice& lattice, const Layer& layer, double ceiling) {
    LayerCosts first;
    RunningMoments<0> running(lattice, 0);
    bool is_past_ceiling = false;
    for (const NodeRange range : layer) {
        for (Node node = range.first; node <= range.last; ++node) {
            if (is_past_ceiling) break;
            running.advance_to(2 * node);
            const Enclosure cost{running.term(0),
                                 kErrorMargin * (running.own_error() + 4 * kRoundoff * ceiling) + kUnderflowError};
            // The costs only rise from here on.
            is_past_ceiling = cost.least() > ceiling;
            if (is_past_ceiling) break;
            first.costs.push_back(cost.value);
            first.error = cost.error;
        }
    }
    first.costs.resize(node_count(layer), HUGE_VAL);
    return first;
}

LayerCosts next_costs(const Lattice& lattice, const Layer& sources, const LayerCosts& known, const Layer& targets,
                      double ceiling) {
    return (lattice.loss().degree() == 2 ? relax_layer<2> : relax_layer<0>)(lattice, sources, known, targets, ceiling);
}

}  // namespace pathwarp
