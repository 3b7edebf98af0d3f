// Why the lower bound holds. Let OPT be the least cost, p an optimal placement, and m the number of its free vehicles.
//
// 1. The incumbents' upper bound is the cost of a known placement plus a bound on its error, so it is at least OPT.
// 2. Some region holds p. At first, one region has every place that a vehicle may want.
// 3. Move each vehicle of p to the node of its bin. That placement q costs at most (1 + share) OPT plus the penalties
//    (snapping.hpp). The same expression in the upper bound is the ceiling, and no edge of q costs more.
// 4. Let each free vehicle have any positive price. The search returns a number that is at most the cost and the prices
//    of any placement on the lattice, with however many vehicles. So it is at most cost(q) + m price.
// 5. Hence OPT >= (that number - m price - penalties) / (1 + share).
// 6. A bin is only removed if every placement through its node costs more than the ceiling and m prices. So the next
//    region holds p too, or on a ring one of the two into which the window is split.
//
// The least cost is convex in m, so at the right price the best placement has m vehicles, and step 4 loses nothing.
#include "chain/chain.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "chain/incumbents.hpp"
#include "chain/price_search.hpp"
#include "chain/rivals.hpp"
#include "pathwarp/errors.hpp"

namespace pathwarp {
namespace {

/// These decide how far the search goes. None of them can make its bound false.
struct ChainTuning {
    /// The slack is what moving to the nodes may cost. That of the first lattice is at most this share of the cost.
    static constexpr double kFirstSlack = 0.25;
    /// Each lattice divides the slack by this, with four times the nodes, down to this share of the gap.
    static constexpr double kRefinement = 16;
    static constexpr double kShareOfGap = 0.8;
    /// With this many vehicles, few bins can be removed, and the last lattice takes a longer step.
    static constexpr int kManyVehicles = 400;
    static constexpr double kLongRefinement = 64;
    /// Rounding may take this share of the slack, and a poor price or a ring's wide window so many slacks.
    static constexpr double kRoundingShare = 1.0 / 32;
    static constexpr double kPriceLoss = 0.2;
    static constexpr double kWindowLoss = 1;
    /// Refinement stops once rounding takes this many slacks from the bound.
    static constexpr double kHopelessRounding = 4;
    /// Up to this many nodes, the costs through each are kept, so that bins can be removed and ties found.
    static constexpr Node kMostKeptNodes = 4'000'000;
    /// The last lattice has no bins to remove, so a long one leaves the ties to the one before it.
    static constexpr Node kMostKeptLastNodes = 1'000'000;
    /// The next lattice has at most about so many times the nodes that its slack suggests.
    static constexpr double kNodeMargin = 1.25;
    /// A longer lattice takes two bits a node.
    static constexpr Node kMostNodes = 1'000'000'000;
    static constexpr int kMostRegions = 200'000;
    /// Even where the last bound needs no better price, the search for it goes on until it has swept so many nodes. A
    /// path with the right number of vehicles leads to a better minimum.
    static constexpr Node kPriceEffort = 6'000'000;
    static constexpr int kMostPrices = 80;
    /// So many rivals are polished, and fewer once they have this many vehicles together.
    static constexpr int kMostRivals = 64;
    static constexpr int kMostRivalVehicles = 16'000;
    /// A polish on the way may leave this share of the slack.
    static constexpr double kPolishShare = 1e-4;
};

struct Region {
    std::vector<Stretch> stretches;
    std::optional<Stretch> window;
    /// Its next lattice is to have this slack, as a share of the cost.
    double slack = 0;
};

/// One region's lattice, with what moving to its nodes may cost.
struct Level {
    /// Gives step 3's bound on the cost of q.
    double snapped(double cost) const { return (cost * (1 + share) + penalties) * (1 + 4 * kRoundoff); }

    Lattice lattice;
    double share;
    double penalties;
    /// Whether doubles are too coarse for the bins that were asked for.
    bool is_at_resolution;
};

class ChainSearch {
public:
    ChainSearch(const ChainProblem& problem, const Context& context)
        : problem_(problem),
          context_(context),
          loss_(problem.loss),
          free_(problem.vehicles - std::ssize(problem.fixed)),
          incumbents_(problem, loss_, context.cancel_flag()),
          rival_allowance_(
              std::clamp(ChainTuning::kMostRivalVehicles / problem.vehicles, 1, ChainTuning::kMostRivals)) {
        const auto [low, high] = bulk_of(problem.density);
        growth_ = loss_.growth((high - low) / problem.vehicles);
        price_ = growth_ * upper() / problem.vehicles;
    }

    ChainResult run() && {
        open_.emplace(0, whole_region());
        int regions = 0;
        for (; !open_.empty() && !is_proved(open_.begin()->first); ++regions) {
            if (regions == ChainTuning::kMostRegions) end_ = ChainEnd::lacks_memory;
            if (context_.is_cancelled() || regions == ChainTuning::kMostRegions) break;
            report_progress(regions, expected_lattices());
            const auto next = open_.extract(open_.begin());
            search(next.mapped(), next.key());
        }
        if (!context_.is_cancelled()) report_progress(regions, 0);
        if (!open_.empty()) closed_bound_ = std::min(closed_bound_, open_.begin()->first);
        if (closed_bound_ == HUGE_VAL) throw Error("internal error: the chain has ruled out its own best placement");
        if (is_proved(closed_bound_)) end_ = ChainEnd::proved;
        if (context_.is_cancelled()) end_ = ChainEnd::cancelled;
        return {std::move(incumbents_).finish(), closed_bound_, end_};
    }

private:
    double upper() const { return incumbents_.upper_bound(); }
    bool is_proved(double bound) const { return bound >= (1 - problem_.gap) * incumbents_.best().cost; }
    /// It is a little higher than step 3 needs, so that the placements which tie with the optimum survive too.
    double ceiling(const Level& level) const { return level.snapped(upper() * (1 + problem_.tie)); }
    double slack(const Level& level) const { return level.snapped(upper()) - upper(); }

    Node most_kept_nodes(double relative_slack) const {
        return relative_slack <= problem_.gap ? ChainTuning::kMostKeptLastNodes : ChainTuning::kMostKeptNodes;
    }

    double last_slack() const { return ChainTuning::kShareOfGap * std::min(problem_.gap, ChainTuning::kFirstSlack); }

    /// The step from the lattice with this slack to the one before it.
    double coarsening(double relative_slack) const {
        const bool is_long = problem_.vehicles >= ChainTuning::kManyVehicles && relative_slack == last_slack();
        return is_long ? ChainTuning::kLongRefinement : ChainTuning::kRefinement;
    }

    double refined(double relative_slack) const {
        if (relative_slack <= last_slack()) return relative_slack / 2;
        const bool is_last = relative_slack <= last_slack() * coarsening(last_slack());
        return is_last ? last_slack() : relative_slack / ChainTuning::kRefinement;
    }

    /// Each open region takes a lattice for each refinement that is still to come.
    std::uint64_t expected_lattices() const {
        std::uint64_t lattices = 0;
        for (const auto& [bound, region] : open_) {
            if (is_proved(bound)) break;
            ++lattices;
            double relative_slack = region.slack;
            for (; relative_slack > last_slack(); ++lattices) relative_slack = refined(relative_slack);
        }
        return lattices;
    }

    void report_progress(std::uint64_t done, std::uint64_t left) const {
        if (problem_.reports_progress && done + left > 0) context_.report_progress({done, done + left});
    }

    Region whole_region() const {
        Region region{{}, std::nullopt, last_slack()};
        while (region.slack * coarsening(region.slack) <= ChainTuning::kFirstSlack)
            region.slack *= coarsening(region.slack);
        const auto [low, high] = problem_.is_ring ? std::pair(-1.0, 1.0) : problem_.density.support();
        if (free_ > 0) region.stretches = {{low, high}};
        if (!problem_.is_ring) return region;
        // The first vehicle's neighbour lies before -1, so it cannot be far from there.
        double width = 2;
        while (width > 0x1p-40 && loss_.pair_cost(problem_.density, -1, width / 2 - 1).least() > 2 * upper())
            width /= 2;
        region.window = {-1, problem_.fixed.empty() ? width - 1 : std::min(width - 1, problem_.fixed.front().position)};
        return region;
    }

    /// For the loss y^r, the bins are widest if the share takes (r - 1) / (r + 1) of the slack.
    std::optional<Level> lay_out(const Region& region) const {
        const double share = region.slack * std::clamp((growth_ - 1) / (growth_ + 1), 0.1, 0.8);
        const double penalty = (region.slack - share) * upper() / problem_.vehicles;
        const auto run_length = static_cast<Node>(std::min(1e6, 1 + growth_ / std::sqrt(region.slack) / 16));
        std::optional<Lattice> lattice = Lattice::lay_out(
            {region.stretches, problem_.fixed, region.window, penalty, run_length, ChainTuning::kMostNodes},
            Snapping(problem_.density, loss_, problem_.extent, share), growth_);
        if (!lattice) return std::nullopt;
        const double penalties = static_cast<double>(free_) * lattice->free_penalty() + lattice->fixed_penalty();
        const bool is_at_resolution = penalties > ChainTuning::kHopelessRounding * penalty * problem_.vehicles;
        return Level{std::move(*lattice), share, penalties, is_at_resolution};
    }

    /// This is step 5. The first factor covers the roundings of the product and the differences.
    double bound_from(const Level& level, double least_priced, double price) const {
        if (least_priced == HUGE_VAL) return least_priced;
        const double rest = least_priced * (1 - 4 * kRoundoff) - price * static_cast<double>(free_) - level.penalties;
        return std::max(0.0, rest / (1 + level.share) * (1 - 4 * kRoundoff));
    }

    void close(double bound, ChainEnd end) {
        closed_bound_ = std::min(closed_bound_, bound);
        if (end != ChainEnd::proved) end_ = end;
    }

    void search(const Region& region, double bound) {
        const double old_upper = upper();
        const std::optional<Level> level = lay_out(region);
        if (!level) return close(bound, ChainEnd::lacks_memory);
        const Lattice& lattice = level->lattice;
        if (lattice.size() == 0 || (region.window && lattice.window_size() == 0)) return;
        const double cell_cost = upper() / problem_.vehicles;
        const EdgeLimits limits{ceiling(*level), ChainTuning::kRoundingShare * region.slack * cell_cost, cell_cost};
        const bool keeps_costs = lattice.size() <= most_kept_nodes(region.slack);
        LatticeSearch sweeps(problem_.density, loss_, lattice, limits, keeps_costs, context_.cancel_flag());

        const std::optional<Pricing> pricing = find_price(*level, sweeps, region.slack);
        const std::optional<double> least_priced = pricing ? sweeps.least_priced() : std::nullopt;
        if (!least_priced) return close(bound, ChainEnd::cancelled);
        const double own_bound = bound_from(*level, *least_priced, pricing->price);
        bound = std::max({bound, own_bound, region.window ? 0 : pricing->best_bound});

        const double priced_ceiling =
            (ceiling(*level) + pricing->price * static_cast<double>(free_)) * (1 + 4 * kRoundoff);
        // A lattice that was laid out for a far higher cost says nothing about the limits of doubles.
        const bool is_stale = upper() < old_upper / 2;
        const bool is_hopeless =
            !is_stale &&
            (level->is_at_resolution || upper() - pricing->best_bound > ChainTuning::kHopelessRounding * slack(*level));
        Node survivors = 0;
        Region next = keeps_costs ? surviving_part(region, lattice, sweeps, priced_ceiling, survivors) : region;
        const bool is_last = is_proved(bound) || is_hopeless;
        const double next_nodes = static_cast<double>(survivors) * std::sqrt(region.slack / refined(region.slack));
        const bool is_next_long =
            ChainTuning::kNodeMargin * next_nodes > static_cast<double>(most_kept_nodes(refined(region.slack)));
        if (keeps_costs && (is_last || is_next_long))
            try_rivals(*level, sweeps, pricing->path, priced_ceiling, region.slack);
        if (is_last) return close(bound, is_proved(bound) ? ChainEnd::proved : ChainEnd::lacks_precision);

        const bool has_free_window = lattice.barriers().empty() || lattice.barriers().front() >= lattice.window_size();
        if (next.window && has_free_window && lattice.window_size() > 1 &&
            upper() - own_bound > (1 + ChainTuning::kWindowLoss) * slack(*level)) {
            Region other = next;
            next.window->high = other.window->low = (next.window->low + next.window->high) / 2;
            open_.emplace(bound, std::move(other));
        } else if (!is_stale) {
            next.slack = refined(region.slack);
        }
        open_.emplace(bound, std::move(next));
    }

    struct Pricing {
        /// The last sweep had this price, and found this path.
        double price = 0;
        std::vector<Node> path;
        /// On a ring, this holds only for the placements through the pinned node.
        double best_bound = 0;
    };

    std::optional<Pricing> find_price(const Level& level, LatticeSearch& sweeps, double relative_slack) {
        const Lattice& lattice = level.lattice;
        const Node repeated = problem_.is_ring ? 1 : 0;
        const Node pinned = pinned_node(lattice);
        // One more vehicle gains no more than the whole cost, and hardly ever much less than a cell's.
        const double first_price = std::clamp(price_, upper() / problem_.vehicles / 1024, 2 * upper());
        PriceSearch prices(problem_.vehicles + repeated, std::ssize(problem_.fixed) + repeated, first_price, growth_);
        Pricing pricing;
        for (int trial = 1;; ++trial) {
            pricing.price = prices.price();
            std::optional<LatticePath> path = sweeps.best_path(pricing.price, pinned);
            if (!path) return std::nullopt;
            pricing.best_bound = std::max(pricing.best_bound, bound_from(level, path->least_priced, pricing.price));
            pricing.path = path->nodes;
            if (pricing.path.empty()) return pricing;
            const bool goes_on = prices.update(std::move(path->nodes), path->cost) &&
                                 trial < ChainTuning::kMostPrices && lattice.size() > problem_.vehicles;
            const bool is_thorough =
                relative_slack <= problem_.gap && trial * lattice.size() < ChainTuning::kPriceEffort;
            if (goes_on && is_thorough && pricing.best_bound < upper()) continue;
            incumbents_.consider(positions_of(lattice, prices.path().value_or(pricing.path)),
                                 ChainTuning::kPolishShare * relative_slack);
            const bool is_close = upper() - pricing.best_bound <= (1 + ChainTuning::kPriceLoss) * slack(level);
            if (!goes_on || is_close || is_proved(pricing.best_bound)) break;
        }
        price_ = prices.price();
        return pricing;
    }

    /// A fixed vehicle in the window is the best pin, since no path can avoid it.
    Node pinned_node(const Lattice& lattice) const {
        const Node window = lattice.window_size();
        if (window == 0) return 0;
        if (!lattice.barriers().empty() && lattice.barriers().front() < window) return lattice.barriers().front();
        const Node best = lattice.node_from(incumbents_.best().positions.front());
        return best > 0 && best < window ? best : window / 2;
    }

    std::vector<double> positions_of(const Lattice& lattice, const std::vector<Node>& path) const {
        std::vector<double> positions;
        for (const Node node : std::span(path).first(path.size() - (problem_.is_ring ? 1 : 0)))
            positions.push_back(lattice.position(node));
        return positions;
    }

    /// This is step 6.
    static Region surviving_part(const Region& region, const Lattice& lattice, const LatticeSearch& sweeps,
                                 double priced_ceiling, Node& survivors) {
        const Node lap = lattice.size() - lattice.window_size();
        const auto survives = [&](Node node) { return sweeps.least_through(node) <= priced_ceiling; };
        Region next{{}, region.window, region.slack};
        for (Node first = 0; first < lap; ++first) {
            if (!survives(first)) continue;
            Node last = first;
            while (last + 1 < lap && survives(last + 1)) ++last;
            survivors += last - first + 1;
            for (const Stretch bins : lattice.bins(first, last)) {
                if (next.stretches.empty() || next.stretches.back().high < bins.low) next.stretches.push_back(bins);
                next.stretches.back().high = bins.high;
            }
            first = last;
        }
        if (!region.window) return next;
        Node first = 0;
        Node last = lattice.window_size() - 1;
        while (first < last && !(survives(first) && survives(lap + first))) ++first;
        while (first < last && !(survives(last) && survives(lap + last))) --last;
        next.window = {lattice.bins(first, first).front().low, lattice.bins(last, last).front().high};
        return next;
    }

    void try_rivals(const Level& level, const LatticeSearch& sweeps, const std::vector<Node>& best,
                    double priced_ceiling, double relative_slack) {
        if (rival_allowance_ <= 0 || best.empty()) return;
        const Lattice& lattice = level.lattice;
        std::vector<std::vector<double>> rivals;
        for (const std::vector<Node>& path : paths_through_valleys(sweeps, lattice.size() - lattice.window_size(),
                                                                   priced_ceiling, best, (rival_allowance_ + 1) / 2))
            rivals.push_back(positions_of(lattice, path));
        if (!problem_.is_ring && !rivals.empty()) {
            std::vector<std::vector<double>> pool = rivals;
            pool.push_back(positions_of(lattice, best));
            for (std::vector<double>& child : recombine(pool, problem_.density, loss_, problem_.vehicles,
                                                        ceiling(level), rival_allowance_ - rivals.size()))
                rivals.push_back(std::move(child));
        }
        for (const std::vector<double>& rival : rivals) {
            if (std::ssize(rival) != problem_.vehicles || context_.is_cancelled()) continue;
            incumbents_.consider(rival, ChainTuning::kPolishShare * relative_slack);
            --rival_allowance_;
        }
    }

    const ChainProblem& problem_;
    const Context& context_;
    Loss loss_;
    Node free_;
    Incumbents incumbents_;
    int rival_allowance_;
    /// The loss grows with this power at the distances that matter.
    double growth_ = 2;
    double price_ = 0;
    /// Each region comes with a lower bound for the case that it holds the optimum.
    std::multimap<double, Region> open_;
    double closed_bound_ = HUGE_VAL;
    ChainEnd end_ = ChainEnd::proved;
};

}  // namespace

ChainResult search_chain(const ChainProblem& problem, const Context& context) {
    return ChainSearch(problem, context).run();
}

}  // namespace pathwarp
