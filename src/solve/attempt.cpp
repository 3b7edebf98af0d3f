#include "solve/attempt.hpp"

#include <algorithm>

#include "jobs/open_paths.hpp"
#include "track/collisions.hpp"

namespace pathwarp {
namespace {

/// A path that seemed to arrive is the likeliest to have a root, and a large point is less likely than a small one.
std::tuple<bool, bool, double> remoteness_from_a_root(const Endpoint& open) {
    return {open.reason != PathEnd::arrived, was_growing(open), extent_of(open)};
}

}  // namespace

bool was_growing(const Endpoint& open) {
    if (open.reason == PathEnd::diverged || open.reason == PathEnd::fading) return true;
    return open.reason != PathEnd::unsettled && open.reason != PathEnd::arrived &&
           extent_of(open) > EvidenceTuning::kSmallExtent;
}

Attempt::Attempt(const RootSearch& search, const FactoredSystem& system, PathOptions path_options,
                 const JobContext& context, const FindEnds& find)
    : context_(context),
      classifier_(system, search.originals, path_options.caution.singular_bits()),
      path_options_(std::move(path_options)) {
    path_options_.keeps_only_ascending = search.keeps_only_ascending;
    path_options_.has_reciprocals = search.has_reciprocals;
    path_options_.needs_exact = [this, &search](const Endpoint& end) {
        return classifier_.needs_exact(end.point) || (search.needs_exact && search.needs_exact(end));
    };
    open_ = keep_settled(find(system, search.groups, path_options_, context));
    std::ranges::stable_sort(open_, {}, remoteness_from_a_root);
}

/// Returns the ends that are open.
std::vector<Endpoint> Attempt::keep_settled(Outcome<std::vector<Endpoint>> stage) {
    std::vector<Endpoint> ends = summary_.merge(std::move(stage));
    const auto is_open = [](const Endpoint& end) { return end.kind == EndKind::open; };
    std::vector<Endpoint> open;
    std::ranges::copy_if(ends, std::back_inserter(open), is_open);
    std::erase_if(ends, is_open);
    if (settled_.empty()) settled_.swap(ends);
    std::ranges::move(ends, std::back_inserter(settled_));
    return open;
}

std::size_t Attempt::regular_ends() const { return std::ranges::count(settled_, EndKind::regular, &Endpoint::kind); }

bool Attempt::has_singular_end() const { return std::ranges::count(settled_, EndKind::singular, &Endpoint::kind) > 0; }

bool Attempt::has_weak_divergence() const {
    return !caution().trusts_growth() && (summary_.rescued_diverged > 0 || std::ranges::any_of(open_, was_growing));
}

bool Attempt::have_all_arrived() const {
    return open_.empty() && counts().diverged == 0 && counts().failed == 0 && !has_singular_end() &&
           !context_.is_cancelled();
}

std::size_t Attempt::follow(std::size_t first, std::size_t count, const Pursuit& pursuit) {
    if (first >= open_.size()) return 0;
    PathOptions options = path_options_;
    options.effort = pursuit.effort;
    options.is_counted = pursuit.is_counted;
    options.seeks_singular_ends = pursuit.seeks_singular_ends;
    options.caution.has_distinct_count = pursuit.has_distinct_count;
    count = std::min(count, open_.size() - first);
    std::vector<Endpoint> still_open = keep_settled(follow_further(std::span(open_).subspan(first, count), options));
    std::ranges::stable_sort(still_open, {}, remoteness_from_a_root);
    const auto begin = open_.begin() + static_cast<std::ptrdiff_t>(first);
    open_.erase(std::ranges::move(still_open, begin).out, begin + static_cast<std::ptrdiff_t>(count));

    // A stage compares only its own paths, so one may have jumped onto a path of an earlier stage.
    const std::vector<std::size_t> repeats = repeated_roots(settled_);
    for (const std::size_t index : repeats) settled_[index].kind = EndKind::failed;
    summary_.paths.failed += repeats.size();
    if (!repeats.empty()) summary_.doubts.push_back({Doubt::FailedPaths{PathEnd::arrived, repeats.size()}});
    return still_open.size();
}

Outcome<std::vector<Root>> Attempt::classified(std::vector<Endpoint> ends, Isolation isolation) const {
    Summary summary = summary_;
    std::vector<Root> roots = summary.merge(classifier_.classify(std::move(ends), isolation, context_));
    return {std::move(roots), std::move(summary)};
}

Outcome<std::vector<Root>> Attempt::roots(Isolation isolation) const& { return classified(settled_, isolation); }

Outcome<std::vector<Root>> Attempt::roots(Isolation isolation) && { return classified(std::move(settled_), isolation); }

}  // namespace pathwarp
