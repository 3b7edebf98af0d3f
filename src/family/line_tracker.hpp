// Tracks a family's roots along straight lines between any values of its parameters, with one program and one set of
// engines.
#pragma once

#include "family/scaled_family.hpp"
#include "jobs/track_paths.hpp"

namespace pathwarp {

/// The paths of one stage. The values and points that it is given must outlive it.
class Lines : public Continuation {
public:
    Lines(const ScaledFamily& family, const CompiledHomotopy& compiled);

    /// Begins a line, whose number is the target of the paths that are added next.
    void add_line(const ExactPoint& from, const ExactPoint& to);
    void add_path(const Point& start, const ExactPoint* exact = nullptr);
    void add_paths(std::span<const Point> starts);

    PathLabel start(std::uint64_t path, Numbers point) const override;
    ExactPoint exact_start(std::uint64_t path) const override;
    void parameters(std::uint64_t line, Numbers values) const override;
    ExactPoint exact_parameters(std::uint64_t line) const override;
    bool is_real(std::uint64_t line) const override;

private:
    struct Path {
        std::uint64_t line;
        const Point* start;
        const ExactPoint* exact;
    };

    bool is_family_real_;
    std::vector<std::pair<const ExactPoint*, const ExactPoint*>> lines_;
    std::vector<Path> paths_;
};

/// Adds an instance to the starts of a chunk, as `Lines` would for rounded values. `tails` are the exact `to` less the
/// rounded one.
void add_line(PathStarts& starts, const Point& from, const Point& to, const Point& tails, bool is_real);

class LineTracker {
public:
    /// The family must outlive the tracker. The program is its homotopy along any line.
    LineTracker(const ScaledFamily& family, const std::shared_ptr<const CompiledHomotopy>& compiled)
        : family_(family), compiled_(compiled), engines_(compiled) {}

    const ScaledFamily& family() const { return family_; }
    /// Estimates the operations of one path.
    double path_flops() const { return typical_path_flops(compiled_->program()); }
    /// Announces how many paths there will be in all.
    void expect(double paths) { engines_.expect(paths); }

    EnginePool& engines() { return engines_; }

    Lines no_lines() const { return {family_, *compiled_}; }
    /// Options under which a path either ends at a certified root or is left open, with at most this precision.
    PathOptions seeking_regular_roots(Effort effort = Effort::doubles, int tightenings = 0) const;

    /// Does what track_paths does.
    Outcome<std::vector<Endpoint>> track(const Lines& lines, const PathOptions& options, const JobContext& context);

private:
    const ScaledFamily& family_;
    std::shared_ptr<const CompiledHomotopy> compiled_;
    EnginePool engines_;
};

}  // namespace pathwarp
