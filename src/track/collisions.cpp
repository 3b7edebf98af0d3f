#include "track/collisions.hpp"

#include <algorithm>
#include <set>

namespace pathwarp {
namespace {

bool may_be_one_root(const Endpoint& a, const Endpoint& b) { return a.target == b.target && may_coincide(a, b); }

class CollisionResolver {
public:
    CollisionResolver(const FingerprintStore& fingerprints, const PathSolver& solver, const Probe& probe)
        : fingerprints_(fingerprints), solver_(solver), probe_(probe), context_(solver.context()) {}

    std::optional<RetrackedPaths> run() {
        for (scan(); !context_.is_cancelled() && retrack();) scan();
        if (context_.is_cancelled()) return std::nullopt;
        for (const std::uint64_t path : duplicates_) {
            retracked_.ends[path].kind = is_last_chance() ? EndKind::failed : EndKind::open;
            retracked_.ends[path].reason = PathEnd::arrived;
        }
        for (const auto& entry : retracked_.ends) retracked_.tally.count(entry.second.kind, entry.second.rescued);
        return std::move(retracked_);
    }

private:
    /// Otherwise all paths of a collision are left open, for a later stage to part on the host.
    bool is_last_chance() const { return solver_.effort() == Effort::full; }

    /// Finds the suspects, and counts the paths that keep their first end.
    void scan() {
        retracked_.tally = {};
        suspects_.clear();
        at_one_milestone_.clear();
        duplicates_.clear();
        std::vector<Fingerprint> renewed;
        for (const auto& [path, end] : retracked_.ends) {
            if (end.kind == EndKind::regular) renewed.push_back(fingerprint_of_root(end));
        }
        std::sort(renewed.begin(), renewed.end(), comes_before);
        MatchFinder finder;
        fingerprints_.scan(
            renewed,
            [&](const Fingerprint& next, bool is_renewed) {
                if (!is_renewed && retracked_.ends.contains(next.path)) return;
                if (!is_renewed) retracked_.tally.count(next.kind, next.rescued);
                if (next.kind == EndKind::open || (next.kind != EndKind::regular && has_checked_milestones_)) return;
                finder.add(next, [&](const Fingerprint& a, const Fingerprint& b) { suspect(a, b); });
            },
            context_.cancel_flag());
    }

    void suspect(const Fingerprint& first, const Fingerprint& second) {
        if (first.kind != EndKind::regular)
            return at_one_milestone_.insert({{first.path, first}, {second.path, second}});
        const auto a = retracked_.ends.find(first.path);
        const auto b = retracked_.ends.find(second.path);
        if (a != retracked_.ends.end() && b != retracked_.ends.end()) {
            if (!may_be_one_root(a->second, b->second)) return;
            duplicates_.insert(std::max(first.path, second.path));
            if (!is_last_chance()) duplicates_.insert(std::min(first.path, second.path));
        }
        suspects_.insert({first.path, second.path});
    }

    /// Paths to one point at infinity or one singular root are close by nature, so only an end of another kind shows
    /// that one of them had jumped.
    void check_milestones() {
        std::vector<std::uint64_t> paths;
        for (const auto& entry : at_one_milestone_) paths.push_back(entry.first);
        const std::vector<EndKind> kinds = probe_(paths);
        for (std::size_t k = 0; k < paths.size(); ++k) {
            const Fingerprint& before = at_one_milestone_.at(paths[k]);
            const bool has_changed = kinds[k] == EndKind::failed ? !before.rescued : kinds[k] != before.kind;
            if (!has_changed) continue;
            suspects_.insert(paths[k]);
            // A path without a root has been tracked in doubles already.
            last_passes_.try_emplace(paths[k], TrackingPass::first);
        }
        has_checked_milestones_ = true;
    }

    /// Returns false when nothing is left to try.
    bool retrack() {
        if (suspects_.empty() && at_one_milestone_.empty()) return false;
        check_milestones();

        std::map<TrackingPass, std::vector<std::uint64_t>> by_pass;
        for (const std::uint64_t path : suspects_) {
            // Any root may have come from floats, as a checkpoint or another rank does not say.
            TrackingPass& pass = last_passes_.try_emplace(path, TrackingPass::floats_first).first->second;
            if (pass == (is_last_chance() ? TrackingPass::tight_on_host : TrackingPass::tight_in_engine)) continue;
            pass = static_cast<TrackingPass>(static_cast<int>(pass) + 1);
            by_pass[pass].push_back(path);
        }
        for (const auto& [pass, paths] : by_pass) {
            std::optional<SettledPaths> settled = solver_.settle(paths, solver_.host_engine(), pass, true);
            if (!settled) break;
            for (Endpoint& end : settled->ends) {
                end.rescued = end.rescued || pass > TrackingPass::first;
                retracked_.ends[end.path] = std::move(end);
            }
        }
        return !by_pass.empty();
    }

    const FingerprintStore& fingerprints_;
    const PathSolver& solver_;
    const Probe& probe_;
    const Context& context_;
    RetrackedPaths retracked_;
    std::map<std::uint64_t, TrackingPass> last_passes_;
    std::set<std::uint64_t> suspects_;
    std::map<std::uint64_t, Fingerprint> at_one_milestone_;
    std::set<std::uint64_t> duplicates_;
    bool has_checked_milestones_ = false;
};

}  // namespace

std::optional<RetrackedPaths> resolve_collisions(const FingerprintStore& fingerprints, const PathSolver& solver,
                                                 const Probe& probe) {
    return CollisionResolver(fingerprints, solver, probe).run();
}

std::vector<std::size_t> repeated_roots(const std::vector<Endpoint>& ends) {
    std::vector<Fingerprint> roots;
    for (std::uint32_t index = 0; index < ends.size(); ++index) {
        if (ends[index].kind == EndKind::regular) roots.emplace_back(fingerprint_of_root(ends[index])).path = index;
    }
    std::sort(roots.begin(), roots.end(), comes_before);
    std::set<std::size_t> repeats;
    MatchFinder finder;
    for (const Fingerprint& next : roots) {
        finder.add(next, [&](const Fingerprint& a, const Fingerprint& b) {
            if (may_be_one_root(ends[a.path], ends[b.path])) repeats.insert(std::max(a.path, b.path));
        });
    }
    return {repeats.begin(), repeats.end()};
}

void drop_repeated_roots(std::vector<Endpoint>& ends) {
    std::set<std::uint64_t> repeats;
    for (const std::size_t index : repeated_roots(ends)) repeats.insert(ends[index].path);
    std::erase_if(ends, [&](const Endpoint& end) { return repeats.contains(end.path); });
}

}  // namespace pathwarp
