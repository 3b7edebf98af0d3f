#include "track/sift.hpp"

#include <tbb/parallel_for.h>
#include <tbb/parallel_sort.h>

#include <algorithm>
#include <numeric>

#include "runtime/stopwatch.hpp"

namespace pathwarp {
namespace {

class HostSifter {
public:
    HostSifter(const SiftingTask& task, Engine& engine, const CompiledHomotopy& compiled)
        : task_(task),
          rule_(task.starts.rule(task.first_path, kHostAddress)),
          dropping_{task.ascending_units.data(), task.has_whole_targets},
          engine_(engine),
          certifier_(compiled.certifier()),
          size_(compiled.homotopy().size()),
          parameter_count_(compiled.homotopy().parameters.size()) {
        chunk_.points.resize(std::size_t{task.count} * size_);
        chunk_.instances.resize(task.count);
        chunk_.parameters = task.starts.parameters;
        chunk_.reports.resize(task.count);
        chunk_.chosen.assign(task.count, 1);
        sifted_.proofs.resize(task.count);
    }

    /// Afterwards the paths that are not proved are the chosen ones.
    std::uint64_t try_floats() {
        start();
        sifted_.counts.float_cycles = track(for_floats(task_.settings));
        choose([&](unsigned path) { return chunk_.has_arrived(path); });
        if (task_.screens_floats()) screen(true);
        track(for_finishing(task_.settings));
        prove();
        choose([&](unsigned path) { return !sifted_.proofs[path].holds; });
        return sifted_.counts.float_ends = std::ranges::count(chunk_.chosen, 0);
    }

    SiftedPaths run() && {
        if (task_.in_floats_first) try_floats();
        start();
        track(task_.settings);
        prove();
        {
            const Stopwatch stopwatch(sifted_.proving_seconds);
            keep(task_.ascending_units.empty() ? std::vector<unsigned char>(task_.count, 1) : drop_roots());
        }
        return std::move(sifted_);
    }

private:
    Complex<double>* point(unsigned path) { return cells_of(chunk_.points) + std::size_t{path} * size_; }

    template <class IsChosen>
    void choose(IsChosen is_chosen) {
        for (unsigned path = 0; path < task_.count; ++path) chunk_.chosen[path] = is_chosen(path) ? 1 : 0;
    }

    void start() {
        tbb::parallel_for(0U, task_.count, [&](unsigned path) {
            if (chunk_.chosen[path] == 0) return;
            chunk_.instances[path] = rule_.make(path, size_, point(path));
            sifted_.proofs[path] = {};
        });
    }

    std::uint64_t track(const TrackSettings& settings) {
        sifted_.tracking_seconds += engine_.track(chunk_, settings);
        std::uint64_t cycles = 0;
        for (unsigned path = 0; path < task_.count; ++path)
            cycles += chunk_.chosen[path] != 0 ? chunk_.reports[path].cycles : 0;
        sifted_.counts.cycles += cycles;
        return cycles;
    }

    /// Gives `run` the chosen paths that have arrived, and then `take` each of them with its proof.
    template <class Run, class Take>
    void for_arrivals(Run run, Take take) {
        const Stopwatch stopwatch(sifted_.proving_seconds);
        const PathStarts& starts = task_.starts;
        std::vector<unsigned> paths;
        std::vector<Candidate> candidates;
        candidates.reserve(task_.count - std::ranges::count(chunk_.chosen, 0));
        for (unsigned path = 0; path < task_.count; ++path) {
            if (chunk_.chosen[path] == 0 || !chunk_.has_arrived(path)) continue;
            const std::size_t first = chunk_.instances[paths.emplace_back(path)] * parameter_count_;
            candidates.push_back({point(path),
                                  cells_of(starts.parameters) + first,
                                  cells_of(starts.parameter_tails) + first,
                                  starts.is_real[chunk_.instances[path]] != 0,
                                  {}});
        }
        run(candidates);
        for (std::size_t k = 0; k < paths.size(); ++k) take(paths[k], candidates[k].proof);
    }

    /// The roots that a rough proof lets us drop are no longer chosen.
    void screen(bool of_floats) {
        for_arrivals([&](std::span<Candidate> candidates) { certifier_.screen(candidates, of_floats); },
                     [&](unsigned path, const Proof& proof) {
                         if (!dropping_.drops(proof, point(path), size_)) return;
                         sifted_.proofs[path] = proof;
                         chunk_.chosen[path] = 0;
                     });
    }

    void prove() {
        if (task_.screens_doubles()) screen(false);
        for_arrivals([&](std::span<Candidate> candidates) { certifier_.prove(candidates); },
                     [&](unsigned path, const Proof& proof) { sifted_.proofs[path] = proof; });
    }

    PointPrint print_of_root(unsigned path) {
        return print_of(point(path), size_, rule_.target(path, chunk_.instances[path]),
                        tolerance_of_root(sifted_.proofs[path].radius, size_), rule_.first_path + path);
    }

    /// Tells which paths are kept.
    std::vector<unsigned char> drop_roots() {
        const auto is_earlier = [](const PointPrint& a, const PointPrint& b) {
            return std::pair(a.low(), a.path) < std::pair(b.low(), b.path);
        };
        std::vector<unsigned char> is_kept(task_.count);
        const auto judge = [&](unsigned path) {
            is_kept[path] = dropping_.drops(sifted_.proofs[path], point(path), size_) ? 0 : 1;
        };
        std::vector<PointPrint> prints(task_.count);
        if (task_.has_whole_targets) {
            tbb::parallel_for(0U, task_.count, rule_.roots, [&](unsigned first) {
                unsigned count = 0;
                for (unsigned path = first; path < first + rule_.roots; ++path) {
                    judge(path);
                    if (sifted_.proofs[path].holds) prints[first + count++] = print_of_root(path);
                }
                std::ranges::sort(std::span(prints).subspan(first, count), is_earlier);
                for (unsigned place = 0; place < count; ++place)
                    keep_matches(&prints[first], count, place, rule_.first_path, is_kept.data());
            });
            return is_kept;
        }
        tbb::parallel_for(0U, task_.count, [&](unsigned path) {
            judge(path);
            prints[path] = print_of_root(path);
        });
        std::erase_if(prints, [&](const PointPrint& print) { return is_kept[print.path - rule_.first_path] != 0; });
        tbb::parallel_sort(prints, is_earlier);
        sifted_.dropped = std::move(prints);
        return is_kept;
    }

    void keep(const std::vector<unsigned char>& is_kept) {
        for (unsigned path = 0; path < task_.count; ++path) {
            if (is_kept[path] == 0) continue;
            const auto place = static_cast<unsigned>(sifted_.places.size());
            sifted_.places.push_back(path);
            if (place == path) continue;
            std::copy_n(point(path), size_, point(place));
            chunk_.reports[place] = chunk_.reports[path];
            sifted_.proofs[place] = sifted_.proofs[path];
        }
        const std::size_t count = sifted_.places.size();
        (sifted_.points = std::move(chunk_.points)).resize(count * size_);
        (sifted_.reports = std::move(chunk_.reports)).resize(count);
        sifted_.proofs.resize(count);
    }

    const SiftingTask& task_;
    StartRule rule_;
    DroppingRule dropping_;
    Engine& engine_;
    const FastCertifier& certifier_;
    int size_;
    std::size_t parameter_count_;
    PathChunk chunk_;
    SiftedPaths sifted_;
};

}  // namespace

SiftedPaths sift(const SiftingTask& task, Engine& engine, const CompiledHomotopy& compiled) {
    if (task.count == 0) return {};
    std::optional<SiftedPaths> sifted = engine.sift(task);
    return sifted ? std::move(*sifted) : HostSifter(task, engine, compiled).run();
}

Statistics statistics_of(const SiftedPaths& sifted, const CompiledHomotopy& compiled) {
    return {.cycles = sifted.counts.cycles,
            .float_cycles = sifted.counts.float_cycles,
            .flops = static_cast<double>(sifted.counts.cycles) * compiled.flops_per_cycle(),
            .tracking_seconds = sifted.tracking_seconds,
            .proving_seconds = sifted.proving_seconds};
}

double float_yield(const SiftingTask& trial, const CompiledHomotopy& compiled, const std::atomic<bool>* cancel) {
    return static_cast<double>(HostSifter(trial, compiled.host_engine(cancel), compiled).try_floats()) / trial.count;
}

bool do_floats_pay(double yield, int floats_per_double) {
    // The paths that floats lose are the longer ones, and the others still take some cycles in doubles.
    constexpr double kOverhead = 0.2;
    return yield >= kOverhead + 1.0 / floats_per_double;
}

}  // namespace pathwarp
