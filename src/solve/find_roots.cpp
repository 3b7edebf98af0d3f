#include "solve/find_roots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "roots/classifier.hpp"
#include "solve/strategy.hpp"

namespace pathwarp {
namespace {

struct RetryTuning {
    /// A job in doubt is done again only if it has at most this many paths. A higher limit settles more doubts, and
    /// doubles the time of longer jobs.
    static constexpr std::uint64_t kMostRepeatedPaths = 1'000'000;
    /// While a rank is unclear, singular ends are found to these numbers of bits in turn. They are about what
    /// double-doubles and numbers of 256 and 1024 bits reach, and each step is many times as slow as the last.
    static constexpr std::array kAccuracies{84, 200, Caution::kMostSingularBits};
};

/// Gives nothing if the accuracy cannot rise any more.
std::optional<int> next_accuracy(const Caution& caution) {
    const auto& all = RetryTuning::kAccuracies;
    const auto* next = std::upper_bound(all.begin(), all.end(), caution.singular_bits());
    return next == all.end() ? std::nullopt : std::optional(*next);
}

Caution caution_for(const RootSearch& search, const FactoredSystem& system) {
    Caution caution = Caution::for_equations(system.polynomials());
    // The random multipliers bring no near-degeneracy, so only the originals' numbers count.
    if (!search.originals.empty()) {
        std::vector<const Polynomial*> originals;
        for (const Polynomial& original : search.originals) originals.push_back(&original);
        caution.height = Caution::for_equations(originals).height;
    }
    if (search.height) caution.height = std::min(caution.height, *search.height);
    return caution;
}

Outcome<std::vector<Root>> attempt(const RootSearch& search, const FactoredSystem& system, const Caution& caution,
                                   const JobContext& context) {
    const RootClassifier classifier(system, search.originals, caution.singular_bits());
    const auto needs_exact = [&](const Endpoint& end) {
        return classifier.needs_exact(end.point) || (search.needs_exact && search.needs_exact(end));
    };
    const PathOptions path_options{.caution = caution, .keeps = search.keeps, .needs_exact = needs_exact};
    Summary summary;
    std::vector<Endpoint> ends = summary.merge(find_ends(system, search.groups, path_options, context));
    std::vector<Root> roots = summary.merge(classifier.classify(std::move(ends), context));
    return {std::move(roots), std::move(summary)};
}

}  // namespace

Outcome<std::vector<Root>> find_roots(const RootSearch& search, const JobContext& context) {
    const FactoredSystem system = FactoredSystem::factor(search.equations);
    Caution caution = caution_for(search, system);
    Outcome<std::vector<Root>> outcome = attempt(search, system, caution, context.stage("attempt 1"));
    // Any doubt earns a second attempt, whose other random choices lead along other paths. Only an unclear rank earns
    // more, for as long as the accuracy can rise.
    for (int number = 2; outcome.summary.paths.tracked <= RetryTuning::kMostRepeatedPaths; ++number) {
        const std::vector<Doubt>& doubts = outcome.summary.doubts;
        const auto is_about_rank = [](const Doubt& doubt) { return doubt.is<Doubt::UnclearRank>(); };
        const bool has_other_doubts = !std::all_of(doubts.begin(), doubts.end(), is_about_rank);
        const bool is_rank_unclear = std::any_of(doubts.begin(), doubts.end(), is_about_rank);
        const std::optional<int> accuracy = is_rank_unclear ? next_accuracy(caution) : std::nullopt;
        if (doubts.empty() || (number > 2 && !accuracy) || context.is_cancelled()) break;
        // Version 1 had two attempts at most, and knew no unclear rank.
        if (number > 2 || !has_other_doubts) context.leave_version_1_order();

        if (has_other_doubts) caution.tightenings = 1;
        if (accuracy) caution.least_singular_bits = *accuracy;
        Outcome<std::vector<Root>> next =
            attempt(search, system, caution, context.stage(fmt::format("attempt {}", number)));
        if (context.is_cancelled()) break;
        outcome = std::move(next);
    }
    return outcome;
}

}  // namespace pathwarp
