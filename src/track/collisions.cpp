#include "track/collisions.hpp"

#include <algorithm>
#include <set>

#include "kernels/cpu/cpu_engine.hpp"

namespace pathwarp {
namespace {

constexpr int kStrictest = 3;

class Parter {
public:
    Parter(const FingerprintStore& fingerprints, const PathSolver& solver, const Run& run)
        : fingerprints_(fingerprints), solver_(solver), run_(run) {}

    std::optional<Parting> run() {
        for (scan(); !run_.is_cancelled() && retrack();) scan();
        if (run_.is_cancelled()) return std::nullopt;
        for (const std::uint64_t path : duplicates_) {
            parting_.ends[path].kind = EndKind::failed;
            parting_.ends[path].reason = PathEnd::arrived;
        }
        for (const auto& entry : parting_.ends) parting_.tally.count(entry.second.kind, entry.second.rescued);
        return std::move(parting_);
    }

private:
    /// Finds the suspects, and counts the paths that keep their first end.
    void scan() {
        parting_.tally = {};
        suspects_.clear();
        at_one_milestone_.clear();
        duplicates_.clear();
        std::vector<Fingerprint> renewed;
        for (const auto& [path, end] : parting_.ends) {
            if (end.kind == EndKind::regular) renewed.push_back(fingerprint_of_root(end));
        }
        std::sort(renewed.begin(), renewed.end(), comes_before);
        MatchFinder finder;
        fingerprints_.scan(
            renewed,
            [&](const Fingerprint& next, bool is_renewed) {
                if (!is_renewed && parting_.ends.contains(next.path)) return;
                if (!is_renewed) parting_.tally.count(next.kind, next.rescued);
                if (next.kind != EndKind::regular && has_checked_milestones_) return;
                finder.add(next, [&](const Fingerprint& a, const Fingerprint& b) { suspect(a, b); });
            },
            run_.options.cancel);
    }

    void suspect(const Fingerprint& first, const Fingerprint& second) {
        if (first.kind != EndKind::regular)
            return at_one_milestone_.insert({{first.path, first}, {second.path, second}});
        const auto a = parting_.ends.find(first.path);
        const auto b = parting_.ends.find(second.path);
        if (a != parting_.ends.end() && b != parting_.ends.end()) {
            if (a->second.target != b->second.target || !may_coincide(a->second, b->second)) return;
            duplicates_.insert(std::max(first.path, second.path));
        }
        suspects_.insert({first.path, second.path});
    }

    /// Paths to one point at infinity or one singular root are close by nature, so only a change of kind shows a jump.
    void check_milestones() {
        std::vector<std::uint64_t> paths;
        for (const auto& entry : at_one_milestone_) paths.push_back(entry.first);
        const std::vector<EndKind> kinds = solver_.survey(paths, *engine_, 1);
        for (std::size_t k = 0; k < paths.size(); ++k) {
            const Fingerprint& before = at_one_milestone_.at(paths[k]);
            const bool has_changed = kinds[k] == EndKind::failed ? !before.rescued : kinds[k] != before.kind;
            if (has_changed) suspects_.insert(paths[k]);
        }
        has_checked_milestones_ = true;
    }

    /// False when nothing is left to try.
    bool retrack() {
        if (suspects_.empty() && at_one_milestone_.empty()) return false;
        if (!engine_) engine_ = make_cpu_engine(solver_.program(), run_.platform.instruction_set, run_.options.cancel);
        check_milestones();

        std::map<int, std::vector<std::uint64_t>> by_strictness;
        for (const std::uint64_t path : suspects_) {
            if (strictness_[path] < kStrictest) by_strictness[++strictness_[path]].push_back(path);
        }
        for (const auto& [strictness, paths] : by_strictness) {
            std::optional<SettledPaths> settled = solver_.settle(paths, *engine_, strictness);
            if (!settled) break;
            for (Endpoint& end : settled->ends) {
                end.rescued = true;
                parting_.ends[end.path] = std::move(end);
            }
        }
        return !by_strictness.empty();
    }

    const FingerprintStore& fingerprints_;
    const PathSolver& solver_;
    const Run& run_;
    std::unique_ptr<Engine> engine_;
    Parting parting_;
    std::map<std::uint64_t, int> strictness_;
    std::set<std::uint64_t> suspects_;
    std::map<std::uint64_t, Fingerprint> at_one_milestone_;
    std::set<std::uint64_t> duplicates_;
    bool has_checked_milestones_ = false;
};

}  // namespace

void Tally::count(EndKind kind, bool rescued) {
    ++counts.tracked;
    counts.rescued += rescued ? 1 : 0;
    counts.diverged += kind == EndKind::diverged ? 1 : 0;
    counts.failed += kind == EndKind::failed ? 1 : 0;
    regular += kind == EndKind::regular ? 1 : 0;
    rescued_regular += kind == EndKind::regular && rescued ? 1 : 0;
}

std::optional<Parting> part_collisions(const FingerprintStore& fingerprints, const PathSolver& solver, const Run& run) {
    return Parter(fingerprints, solver, run).run();
}

}  // namespace pathwarp
