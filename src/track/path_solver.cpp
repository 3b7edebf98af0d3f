#include "track/path_solver.hpp"

#include <tbb/parallel_for.h>
#include <tbb/parallel_sort.h>

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "endgame/divergence.hpp"
#include "runtime/stopwatch.hpp"

namespace pathwarp {
namespace {

struct SettleTuning {
    /// A root whose proof in doubles has a larger radius is refined in Arb. A larger value saves that work and reports
    /// fewer correct digits.
    static constexpr double kSharpRadius = 0x1p-48;
};

void append_rounding_errors(Point& tails, const ExactPoint& exact, std::span<const std::complex<double>> rounded) {
    for (std::size_t k = 0; k < rounded.size(); ++k)
        tails.push_back(exact.empty() ? 0 : nearest_complex(exact[k] + -Gaussian(rounded[k])));
}

}  // namespace

PathSolver::PathSolver(const Continuation& continuation, const PathOptions& path_options,
                       InstructionSet instruction_set, Context context,
                       std::shared_ptr<const CompiledHomotopy> compiled)
    : continuation_(continuation),
      path_options_(path_options),
      instruction_set_(instruction_set),
      context_(std::move(context)),
      size_(continuation.homotopy.size()),
      compiled_(compiled ? std::move(compiled)
                         : std::make_shared<CompiledHomotopy>(continuation.homotopy, instruction_set)) {}

TrackSettings PathSolver::settings(TrackingPass pass) const {
    const TrackSettings usual = path_options_.caution.settings(kDoubleBits);
    return pass <= TrackingPass::first ? usual : tightened(usual);
}

std::span<const std::complex<double>> PathSolver::point_of(const Batch& batch, unsigned index) const {
    return std::span(batch.chunk.points).subspan(static_cast<std::size_t>(index) * size_, size_);
}

ExactPoint PathSolver::parameters_of(const Batch& batch, unsigned index) const {
    const std::size_t row = batch.chunk.instances[index];
    const std::size_t count = continuation_.homotopy.parameters.size();
    if (!batch.instances[row].exact.empty()) return batch.instances[row].exact;
    return exact_point(std::span(batch.chunk.parameters).subspan(row * count, count));
}

PathSolver::Batch PathSolver::load(std::span<const std::uint64_t> paths) const {
    Batch batch;
    PathChunk& chunk = batch.chunk;
    chunk.points.resize(paths.size() * size_);
    batch.ends.resize(paths.size());
    std::vector<PathLabel> labels(paths.size());
    tbb::parallel_for(std::size_t{0}, paths.size(), [&](std::size_t k) {
        labels[k] = continuation_.start(paths[k], std::span(chunk.points).subspan(k * size_, size_));
        batch.ends[k].path = paths[k];
        batch.ends[k].target = labels[k].target;
    });
    const std::size_t count = continuation_.homotopy.parameters.size();
    std::unordered_map<std::uint64_t, unsigned> rows;
    for (const auto& [instance, target] : labels) {
        const auto [row, is_new] = rows.try_emplace(instance, rows.size());
        chunk.instances.push_back(row->second);
        chunk.targets.push_back(target);
        if (!is_new) continue;
        chunk.parameters.resize(chunk.parameters.size() + count);
        const Continuation::Numbers values = std::span(chunk.parameters).last(count);
        continuation_.parameters(instance, values);
        ExactPoint exact = continuation_.exact_parameters(instance);
        append_rounding_errors(batch.parameter_tails, exact, values);
        batch.instances.push_back({std::move(exact), continuation_.is_real(instance)});
    }
    return batch;
}

void PathSolver::track(Batch& batch, Engine& engine, const TrackSettings& settings, Statistics& statistics) const {
    PathChunk& chunk = batch.chunk;
    statistics.tracking_seconds += engine.track(chunk, settings);
    std::uint64_t cycles = 0;
    for (unsigned index = 0; index < chunk.count(); ++index)
        cycles += chunk.is_chosen(index) ? chunk.reports[index].cycles : 0;
    statistics.cycles += cycles;
    statistics.float_cycles += settings.in_floats ? cycles : 0;
    statistics.flops += static_cast<double>(cycles) * compiled_->flops_per_cycle();
}

void PathSolver::prove_arrivals(Batch& batch, Statistics& statistics) const {
    const Stopwatch stopwatch(statistics.proving_seconds);
    PathChunk& chunk = batch.chunk;
    std::vector<unsigned> arrived;
    for (unsigned index = 0; index < chunk.count(); ++index) {
        if (chunk.is_chosen(index) && chunk.has_arrived(index)) arrived.push_back(index);
    }
    std::vector<Candidate> candidates;
    candidates.reserve(arrived.size());
    for (const std::size_t index : arrived) {
        const std::size_t row = chunk.instances[index];
        const std::size_t first_parameter = row * continuation_.homotopy.parameters.size();
        const Instance& instance = batch.instances[row];
        candidates.push_back({cells_of(chunk.points) + index * size_,
                              cells_of(chunk.parameters) + first_parameter,
                              instance.exact.empty() ? nullptr : cells_of(batch.parameter_tails) + first_parameter,
                              instance.is_real,
                              {}});
    }
    compiled_->certifier().prove(candidates);
    for (std::size_t k = 0; k < candidates.size(); ++k) batch.ends[arrived[k]].proof = candidates[k].proof;
}

/// Records the engine's verdict, and tells whether it stands.
bool PathSolver::is_settled(Batch& batch, unsigned index) const {
    Endpoint& end = batch.ends[index];
    PathReport& report = batch.chunk.reports[index];
    // Rounded, the start may have been that of another path. A root that is reached twice shows, but no other end does.
    if (report.end != PathEnd::arrived && !continuation_.exact_start(end.path).empty())
        report = {PathEnd::stalled, report.cycles, 0};
    const auto point = point_of(batch, index);
    end.reason = report.end;
    if (report.end != PathEnd::arrived) {
        end.kind = EndKind::diverged;
        return (path_options_.confirms_divergence ? has_diverged : seems_to_diverge)(batch.chunk, index,
                                                                                     path_options_.caution);
    }
    end.kind = EndKind::regular;
    end.point.assign(point.begin(), point.end());
    const Proof& proof = end.proof;
    const bool is_sharp = proof.radius < SettleTuning::kSharpRadius &&
                          !(proof.has_blurred_coordinate && !path_options_.caution.trusts_doubles());
    return proof.holds && proof.reality != Reality::undecided && is_sharp &&
           !(path_options_.needs_exact && path_options_.needs_exact(end));
}

SettledPaths PathSolver::collect(Batch& batch, bool wants_all) const {
    SettledPaths settled;
    std::vector<Fingerprint>& by_path = settled.fingerprints;
    by_path.resize(batch.ends.size());
    tbb::parallel_for(0U, batch.chunk.count(), [&](unsigned index) {
        const Endpoint& end = batch.ends[index];
        by_path[index] = end.kind == EndKind::regular
                             ? fingerprint_of_root(end)
                             : fingerprint_of_milestone(end, point_of(batch, index), batch.chunk.reports[index].depth);
    });
    tbb::parallel_sort(by_path, [](const Fingerprint& a, const Fingerprint& b) { return comes_before(a, b); });
    settled.ends = std::move(batch.ends);
    if (!wants_all) std::erase_if(settled.ends, [&](const Endpoint& end) { return !path_options_.wants(end); });
    return settled;
}

std::optional<SettledPaths> PathSolver::settle(std::span<const std::uint64_t> paths, Engine& engine,
                                               TrackingPass pass) const {
    Batch batch = load(paths);
    Statistics times;
    if (pass == TrackingPass::floats_first) track_in_floats(batch, engine, times);
    if (pass < TrackingPass::on_host) {
        track(batch, engine, settings(pass), times);
    } else {
        batch.chunk.reports.assign(paths.size(), {PathEnd::stalled, 0, 0});
    }
    if (context_.is_cancelled()) return std::nullopt;
    prove_arrivals(batch, times);
    std::vector<unsigned> doubtful;
    {
        const Stopwatch stopwatch(times.proving_seconds);
        std::vector<char> stands(paths.size());
        tbb::parallel_for(0U, batch.chunk.count(),
                          [&](unsigned index) { stands[index] = is_settled(batch, index) ? 1 : 0; });
        for (unsigned index = 0; index < batch.chunk.count(); ++index) {
            if (stands[index] == 0) doubtful.push_back(index);
        }
    }
    {
        const Stopwatch stopwatch(times.rescuing_seconds);
        rescue(batch, std::move(doubtful), pass);
    }
    if (context_.is_cancelled()) return std::nullopt;
    SettledPaths settled = collect(batch, pass > TrackingPass::first);
    settled.statistics += times;
    return settled;
}

std::vector<EndKind> PathSolver::probe(std::span<const std::uint64_t> paths, Engine& engine, TrackingPass pass) const {
    Batch batch = load(paths);
    Statistics unused;
    track(batch, engine, settings(pass), unused);
    prove_arrivals(batch, unused);
    std::vector<EndKind> kinds(paths.size(), EndKind::failed);
    for (unsigned index = 0; index < batch.chunk.count(); ++index) {
        if (batch.ends[index].proof.holds) kinds[index] = EndKind::regular;
        if (seems_to_diverge(batch.chunk, index, path_options_.caution)) kinds[index] = EndKind::diverged;
    }
    return kinds;
}

}  // namespace pathwarp
