#include "api/report.hpp"

#include <fmt/format.h>

#include <map>

namespace pathwarp {
namespace {

std::string words(const Doubt::FailedPaths& failure) {
    switch (failure.reason) {
        case PathEnd::arrived: return "ended at a root that another path has, even when tracked more strictly";
        case PathEnd::diverged:
        case PathEnd::fading: return "grew, but could not be followed far enough to rule out a very large root";
        case PathEnd::unsettled: return "did not settle in the endgame, even with 1024 bits";
        case PathEnd::exhausted: return "took too many steps, even in high precision";
        default: return "stalled, even with 1024 bits";
    }
}

std::string words(Doubt::ExcessPaths /*cause*/) {
    return "a singular root has more paths than its multiplicity, so it may hide another root";
}

std::string words(Doubt::UnclearRank /*cause*/) {
    return "a singular point has no clear numerical rank, so it may not be isolated, or may have another multiplicity";
}

std::string words(Doubt::WeakDivergence /*cause*/) {
    return "paths seem to diverge, but with coefficients this long only an exact count can rule out a very large root";
}

std::string words(const Doubt::CountNotReached& roots) {
    if (roots.found >= roots.counted) {
        return fmt::format("the roots or their multiplicities do not match the exact count, which is {}",
                           roots.counted);
    }
    const std::uint64_t missing = roots.counted - roots.found;
    return fmt::format("{} {} missing: the exact count is {}, with multiplicity", missing,
                       missing == 1 ? "root is" : "roots are", roots.counted);
}

std::string words(Doubt::OverBudget /*cause*/) {
    return "roots may be missing, because the work for one instance reached its limit; --budget raises that";
}

std::string words(const Doubt::GenericRootsMissing& roots) {
    return fmt::format("only {} regular roots of the generic instance were found, but it has at least {}", roots.found,
                       roots.needed);
}

std::string words(Doubt::NoFirstRoot /*cause*/) {
    return "Newton's method found no regular root of the generic instance, and a start system has too many paths";
}

std::string words(Doubt::RootOutOfRange /*cause*/) {
    return "a root has a coordinate that is too large or too small for a double";
}

std::string words(Doubt::UnknownRelation /*cause*/) {
    return "it depends on an exact relation between the irrational constants that could not be confirmed, so a "
           "multiple root may be several close ones, and a root or a curve may be missing or only nearly there";
}

std::string words(Doubt::FewerDigits /*cause*/) {
    return "a root could not be refined as far as was asked, and has only the digits that are known";
}

std::string words(Doubt::UnconfirmedGroup /*cause*/) {
    return "a group of witness points has not passed the trace test, so it may be only a part of a component";
}

std::string words(Doubt::JoinedGroups /*cause*/) {
    return "paths may have jumped between components that run close together, so a group may be several of them";
}

std::string words(Doubt::NoDeflation /*cause*/) {
    return "multiple witness points could not be deflated, so they are listed together, unconfirmed";
}

std::string words(Doubt::MissedWitnessPoints /*cause*/) {
    return "monodromy found witness points that the other paths had missed, so a whole component may be missing too";
}

std::string words(Doubt::DimensionNotReached /*cause*/) {
    return "the components do not have the dimension that the count or the paths show for the solution set";
}

std::string words(Doubt::UnknownMembership /*cause*/) {
    return "a witness point is missing or its path was lost, so the point may lie on the component after all";
}

std::string words(Doubt::NoCriticalPoint /*cause*/) {
    return "no critical point was found, although the optimum is one";
}

std::string words(Doubt::BestIsNoMinimum /*cause*/) { return "the best critical point that was found is no minimum"; }

std::string words(Doubt::CheaperDescent /*cause*/) { return "a Lloyd descent found a lower cost"; }

std::string words(const Doubt::MethodsDisagree& costs) {
    return fmt::format("the least cost is {} by homotopy, but {} by the chain method", costs.by_homotopy,
                       costs.by_chain);
}

std::string words(const Doubt::GapNotProved& gap) {
    return fmt::format(
        "the cost is proved to within {:.2g} and not {:.2g}, because {}", gap.proved, gap.wanted,
        gap.lacks_memory ? "a finer lattice would take too much memory" : "rounding errors allow no more");
}

std::string scope_of(const Doubt& doubt) {
    switch (doubt.scope) {
        case Doubt::Scope::instance: return fmt::format("in instance {}, ", doubt.index + 1);
        case Doubt::Scope::density: return fmt::format("for density {}, ", doubt.index + 1);
        case Doubt::Scope::dimension: return fmt::format("on the slice for dimension {}, ", doubt.index);
        case Doubt::Scope::point: return fmt::format("for point {}, ", doubt.index + 1);
        case Doubt::Scope::job: break;
    }
    return "";
}

/// Each doubt is told once, and the paths that failed for one reason in several stages are added up.
std::vector<std::string> describe_doubts(const std::vector<Doubt>& doubts) {
    using ScopeAndCause = std::pair<std::string, std::string>;
    std::vector<ScopeAndCause> in_order;
    std::map<ScopeAndCause, std::uint64_t> paths;
    for (const Doubt& doubt : doubts) {
        const ScopeAndCause key(scope_of(doubt),
                                std::visit([](const auto& cause) { return words(cause); }, doubt.cause));
        const auto [entry, is_new] = paths.try_emplace(key, 0);
        if (is_new) in_order.push_back(key);
        if (const auto* failure = std::get_if<Doubt::FailedPaths>(&doubt.cause)) entry->second += failure->count;
    }
    std::vector<std::string> sentences;
    for (const ScopeAndCause& key : in_order) {
        const std::uint64_t count = paths.at(key);
        const std::string subject = count == 0 ? "" : fmt::format("{} {} ", count, count == 1 ? "path" : "paths");
        sentences.push_back(key.first + subject + key.second);
    }
    return sentences;
}

}  // namespace

Report make_report(const Summary& summary, const JobContext& context) {
    Report report{.backend = needs_device(context.options()) || summary.has_used_device ? Backend::cuda : Backend::cpu,
                  .start_system = summary.start_system.value_or(StartSystem::total_degree),
                  .seed = context.options().seed,
                  .paths = summary.paths,
                  .resumed_paths = summary.resumed_paths,
                  .cancelled = context.is_cancelled(),
                  .doubts = describe_doubts(summary.doubts),
                  .fallbacks = context.fallbacks()};
    if (report.cancelled) report.doubts.emplace_back("the job was interrupted");
    if (report.complete()) report.completeness = summary.completeness.value_or(Completeness::numerical);
    return report;
}

}  // namespace pathwarp
