// Takes paths of a continuation from their start to a settled end: tracks them, proves their roots, and rescues the
// rest.
#pragma once

#include <mutex>

#include "certify/fast_certifier.hpp"
#include "solve/run.hpp"
#include "start/continuation.hpp"
#include "track/fingerprint.hpp"

namespace pathwarp {

/// The functions are called from several threads at once.
struct PathOptions {
    bool wants(const Endpoint& end) const {
        return end.kind == EndKind::regular ? !keeps || keeps(end) : end.kind != EndKind::diverged;
    }

    Caution caution;
    /// Which regular roots to keep; all, if not set.
    std::function<bool(const Endpoint&)> keeps = {};
    /// Which regular roots are needed to more than double precision; none, if not set.
    std::function<bool(const Endpoint&)> needs_exact = {};
};

struct SettledPaths {
    /// Without the diverged paths and the roots that are not wanted, unless all ends were asked for.
    std::vector<Endpoint> ends;
    /// Of every path, in order.
    std::vector<Fingerprint> fingerprints;
    Statistics statistics;
};

class PathSolver {
public:
    PathSolver(const Continuation& continuation, const PathOptions& path_options, const Run& run);

    const Continuation& continuation() const { return continuation_; }
    const PathOptions& path_options() const { return path_options_; }
    const Program& program() const { return program_; }

    /// Gives nothing if the job is cancelled meanwhile. Each level of strictness above 0 asks for all ends, and tracks
    /// with shorter steps: level 1 in the engine, and the higher ones on the host.
    std::optional<SettledPaths> settle(std::span<const std::uint64_t> paths, Engine& engine, int strictness = 0) const;

    /// What the engine alone makes of each path: regular, diverged, or else failed.
    std::vector<EndKind> survey(std::span<const std::uint64_t> paths, Engine& engine, int strictness) const;

private:
    struct Instance {
        ExactPoint exact;  // empty if the doubles are exact
        bool is_real;
    };
    struct Batch {
        PathChunk chunk;
        Point parameter_tails;
        std::vector<Instance> instances;
        std::vector<Endpoint> ends;
    };

    Batch load(std::span<const std::uint64_t> paths) const;
    TrackSettings settings(int strictness) const;
    std::span<const std::complex<double>> point_of(const Batch& batch, unsigned index) const;
    ExactPoint parameters_of(const Batch& batch, unsigned index) const;
    void prove_arrivals(Batch& batch) const;
    bool is_settled(Batch& batch, unsigned index) const;
    void finish_on_host(Batch& batch, unsigned index, int strictness) const;
    void rescue(Batch& batch, const std::vector<unsigned>& doubtful, int strictness) const;
    SettledPaths collect(Batch& batch, bool wants_all) const;
    const Program& complex_time_program() const;

    const Continuation& continuation_;
    const PathOptions& path_options_;
    const Run& run_;
    int size_;
    Program program_;
    Program target_;
    std::optional<FastCertifier> certifier_;
    mutable std::once_flag complex_time_once_;
    mutable Program complex_time_;
};

}  // namespace pathwarp
