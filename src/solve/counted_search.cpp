#include "solve/counted_search.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/checksum.hpp"
#include "jobs/records.hpp"
#include "solve/count_budget.hpp"

namespace pathwarp {
namespace {

struct SteeringTuning {
    /// The first batch for the lanes has this many paths, and the second number more for each missing root. Larger
    /// batches follow more paths past the last root, and take fewer stages.
    static constexpr std::size_t kFirstLaneBatch = 6;
    static constexpr std::size_t kPathsPerRoot = 2;
    /// The first batch for MPFR has this many.
    static constexpr std::size_t kFirstHostBatch = 2;
    /// Each batch is this many times as large as the last, and so is the lifting's budget beside it.
    static constexpr std::size_t kBatchGrowth = 4;
    /// Telling how many of the roots are distinct may take this many operations, or what the count itself was given.
    static constexpr double kDistinctRoots = 1e9;
    /// A lifted multiple root takes the winding number of a path that has ended within this relative distance.
    static constexpr double kSameRoot = 1e-10;
};

std::vector<Polynomial> rational_equations(const RootSearch& search) {
    if (!search.originals.empty()) return search.originals;
    std::vector<Polynomial> equations;
    equations.reserve(search.equations.size());
    for (const Formula& equation : search.equations) equations.push_back(equation.expanded);
    return equations;
}

std::size_t with_multiplicity(const std::vector<Root>& roots) {
    std::size_t sum = 0;
    for (const Root& root : roots) sum += root.multiplicity;
    return sum;
}

void drop_doubtful(std::vector<Root>& roots) {
    std::erase_if(roots, [](const Root& root) { return root.is_doubtful; });
}

bool lie_together(const Point& first, const Point& second) {
    return std::ranges::equal(first, second, [](std::complex<double> a, std::complex<double> b) {
        return std::abs(a - b) <= SteeringTuning::kSameRoot * (1 + std::abs(a));
    });
}

}  // namespace

Random stream_of_primes(std::span<const Formula> equations, const Context& context) {
    ByteWriter all;
    for (const Formula& equation : equations) write(all, equation.expanded);
    return context.stage(fmt::format("count {:016x}", checksum(all.bytes))).random();
}

CountedSearch::CountedSearch(const RootSearch& search, const Random& random, double most_lifting,
                             const Context& context)
    : search_(search),
      context_(context),
      equations_(rational_equations(search)),
      rational_system_{equations_, static_cast<int>(search.equations.size())},
      system_(search.irrational
                  ? ExactSystem{search.irrational->equations, rational_system_.variables, &search.irrational->field()}
                  : rational_system_),
      random_(random),
      count_(search.count ? search.count : std::make_shared<ExactCount>(system_, random, context.cancel_flag())),
      lifted_roots_(search, rational_system_, random, context.cancel_flag()),
      most_lifting_(most_lifting) {}

bool CountedSearch::count(double operations) {
    if (!is_counted() && operations > allowance_) {
        allowance_ = operations;
        dimension_ = count_->dimension(operations);
        if (dimension_) counted_roots_ = count_->roots(operations);
    }
    return is_counted();
}

/// Counts with other primes until two in a row agree, once in a search. Tells whether the first prime was unlucky.
bool CountedSearch::recount() {
    if (std::exchange(has_recounted_, true)) return false;
    for (bool has_changed = false;; has_changed = true) {
        auto next = std::make_unique<ExactCount>(system_, random_, context_.cancel_flag());
        const std::optional<std::size_t> roots = next->roots(2 * allowance_);
        if (!roots) return has_changed;
        count_ = std::move(next);
        if (roots == counted_roots_ && count_->dimension(0) == dimension_) return has_changed;
        counted_roots_ = roots;
        dimension_ = count_->dimension(0);
    }
}

std::optional<std::size_t> CountedSearch::distinct_roots() {
    return count_->distinct_roots(std::max(allowance_, SteeringTuning::kDistinctRoots));
}

Isolation CountedSearch::isolation(const Attempt& attempt) {
    // Longer coefficients can bring a system so near to one with a curve that its paths seem to end on that.
    const bool is_plain = attempt.caution().singular_bits() == EvidenceTuning::kFewestSingularBits;
    const bool is_finite = dimension_ <= 0 && search_.originals.empty();
    const bool is_known = is_plain && is_finite && attempt.has_singular_end() && distinct_roots();
    return is_known ? Isolation::known : Isolation::counted;
}

/// Close roots that are taken for one have the right sum, so multiple roots must also be as many as the count says.
bool CountedSearch::agrees_with(const std::vector<Root>& roots) {
    if (with_multiplicity(roots) != counted_roots_) return false;
    if (roots.size() == counted_roots_) return true;
    return distinct_roots().value_or(roots.size()) == roots.size();
}

std::size_t CountedSearch::sure_roots(const Attempt& attempt) {
    std::vector<Root> roots = attempt.roots(isolation(attempt)).value;
    drop_doubtful(roots);
    return with_multiplicity(roots);
}

std::optional<CountedSearch::Roots> CountedSearch::matching(const Attempt& attempt) {
    Roots found = attempt.roots(isolation(attempt));
    drop_doubtful(found.value);
    if (with_multiplicity(found.value) > counted_roots_ && recount()) return matching(attempt);
    if (context_.is_cancelled() || !agrees_with(found.value)) return std::nullopt;
    found.summary = settled_by_count(attempt, std::move(found.summary), 0);
    return found;
}

std::optional<CountedSearch::Roots> CountedSearch::lifted(const Attempt& attempt, double operations) {
    std::optional<Roots> exact =
        lifted_roots_.find(attempt.caution().proof_bits(), std::min(operations, most_lifting_));
    if (!exact) return std::nullopt;
    const std::size_t total = with_multiplicity(exact->value);
    // Rounded coefficients may have added roots or split them, and multiple ones would have no proof.
    if (search_.irrational && (total != counted_roots_ || distinct_roots() != total || !search_.originals.empty()))
        return std::nullopt;
    // The lifting has used many primes, so only the dimension is left to put right.
    if (total != counted_roots_ && exact->summary.doubts.empty()) recount();
    Roots tracked = attempt.roots(isolation(attempt));
    drop_doubtful(tracked.value);
    for (const Root& reached : tracked.value) {
        if (reached.winding == 1) continue;
        for (Root& root : exact->value) {
            if (lie_together(root.end.point, reached.end.point))
                root.winding = std::min(reached.winding, root.multiplicity);
        }
    }
    Summary summary = settled_by_count(attempt, std::move(tracked.summary),
                                       total - std::min(total, with_multiplicity(tracked.value)));
    std::vector<Root> roots = summary.merge(std::move(*exact));
    return Roots{std::move(roots), std::move(summary)};
}

/// No path that is left has an isolated root, beyond those that were lifted. So it ends on a curve or at infinity.
Summary CountedSearch::settled_by_count(const Attempt& attempt, Summary summary, std::size_t lifted_roots) const {
    PathCounts& paths = summary.paths;
    const std::vector<Endpoint>& open = attempt.open_paths();
    const std::uint64_t growing = std::ranges::count_if(open, was_growing);
    std::uint64_t bounded = std::exchange(paths.failed, 0) + paths.non_isolated + open.size() - growing;
    std::uint64_t left = bounded + growing + paths.diverged;
    bounded -= std::min<std::uint64_t>(bounded, lifted_roots);
    left -= std::min<std::uint64_t>(left, lifted_roots);
    paths.non_isolated = dimension_ > 0 ? std::max<std::uint64_t>(bounded, 1) : 0;
    paths.diverged = left - std::min(left, paths.non_isolated);
    summary.doubts.clear();
    summary.completeness = Completeness::counted;
    summary.dimension = dimension_;
    return summary;
}

std::optional<CountedSearch::Roots> CountedSearch::follow_in_lanes(Attempt& attempt, Effort effort) {
    const std::optional<std::size_t> distinct = distinct_roots();
    // A second attempt follows on one whose singular ends may have been too rough.
    const Attempt::Pursuit pursuit{.effort = effort,
                                   .is_counted = true,
                                   .seeks_singular_ends = distinct != counted_roots_,
                                   .has_distinct_count = distinct && attempt.caution().tightenings == 0};
    const std::size_t missing = counted_roots_.value_or(0) - std::min(counted_roots_.value_or(0), sure_roots(attempt));
    std::size_t batch = SteeringTuning::kFirstLaneBatch + missing * SteeringTuning::kPathsPerRoot;
    for (std::size_t next = 0; next < attempt.open_paths().size() && !context_.is_cancelled();) {
        next += attempt.follow(next, batch, pursuit);
        if (std::optional<Roots> found = matching(attempt)) return found;
        batch *= SteeringTuning::kBatchGrowth;
    }
    return std::nullopt;
}

std::optional<CountedSearch::Roots> CountedSearch::complete(Attempt& attempt) {
    std::optional<Roots> found = matching(attempt);
    const auto goes_on = [&] { return !found && !context_.is_cancelled(); };
    if (goes_on()) found = follow_in_lanes(attempt, Effort::double_doubles);
    double lifting = first_lifting_budget(search_, attempt);
    const double least_lifting = least_lifting_cost(counted_roots_.value_or(0));
    if (goes_on() && lifting >= least_lifting) found = lifted(attempt, lifting);
    if (goes_on()) found = follow_in_lanes(attempt, Effort::quad_doubles);
    bool do_paths_repay = false;
    for (std::size_t batch = SteeringTuning::kFirstHostBatch; goes_on() && !attempt.open_paths().empty();
         batch *= SteeringTuning::kBatchGrowth) {
        if (!do_paths_repay) {
            lifting *= SteeringTuning::kBatchGrowth;
            if (lifting >= least_lifting && lifting <= most_lifting_) found = lifted(attempt, lifting);
        }
        if (!goes_on()) break;
        const std::size_t known = attempt.regular_ends();
        attempt.follow(0, batch, {Effort::full, true});
        // The lifting waits for as long as most paths bring a new root.
        do_paths_repay = attempt.regular_ends() > known + batch / 2;
        found = matching(attempt);
    }
    return found;
}

CountedSearch::Roots CountedSearch::conclude(const Attempt& attempt) {
    recount();
    std::optional<Roots> found = matching(attempt);
    if (!found) found = lifted(attempt, most_lifting_);
    if (found) return std::move(*found);

    Roots best = attempt.roots(Isolation::counted);
    best.summary.dimension = dimension_;
    PathCounts& paths = best.summary.paths;
    if (dimension_ <= 0) paths.failed += std::exchange(paths.non_isolated, 0);
    if (!context_.is_cancelled())
        best.summary.doubts.insert(best.summary.doubts.begin(),
                                   {Doubt::CountNotReached{with_multiplicity(best.value), counted_roots_.value_or(0)}});
    return best;
}

}  // namespace pathwarp
