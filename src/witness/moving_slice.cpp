#include "witness/moving_slice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/checksum.hpp"

namespace pathwarp {
namespace {

/// Beside a close branch, the steps are short in any precision. So the rescues of a stage get the first number of
/// operations, which is about a second's worth, and the second for each move.
struct SliceMoveTuning {
    static constexpr double kStageFlops = 2e10;
    static constexpr double kMoveFlops = 1e9;
};

}  // namespace

Homotopy moving_slice_homotopy(const std::vector<Expression>& rows, const Slice& slice) {
    Homotopy homotopy(static_cast<int>(rows.size()) + slice.dimension());
    auto next = std::ranges::copy(rows, homotopy.equations.begin()).out;
    const Expression gamma = homotopy.add_parameter(ParameterKind::complex);
    const auto moving_number = [&] {
        const Expression from = homotopy.add_parameter(ParameterKind::complex);
        return homotopy.blend(gamma * from, homotopy.add_parameter(ParameterKind::complex));
    };
    const Expression weight = homotopy.blend(gamma, 1);
    const Expression tilt = moving_number() * slice.tilt;
    for (const Formula& form : slice.forms) *next++ = weight * form.form - moving_number();
    next[-1] = next[-1] + tilt;
    return homotopy;
}

ExactPoint slice_parameters(const SlicePosition& from, const SlicePosition& to, const Gaussian& gamma) {
    ExactPoint values{gamma, from.tilt, to.tilt};
    for (std::size_t j = 0; j < from.offsets.size(); ++j) values.insert(values.end(), {from.offsets[j], to.offsets[j]});
    return values;
}

SliceMoves::SliceMoves(const Homotopy& moving_slice) : Continuation(moving_slice.size()) { homotopy = moving_slice; }

void SliceMoves::add_path(const Endpoint& start) {
    paths_.emplace_back(moves_.size() - 1, &start);
    path_count = paths_.size();
}

PathLabel SliceMoves::start(std::uint64_t path, Numbers point) const {
    const auto [move, start] = paths_[path];
    std::ranges::copy(start->point, point.begin());
    return {move, move};
}

void SliceMoves::parameters(std::uint64_t move, Numbers values) const {
    std::ranges::transform(moves_[move], values.begin(), nearest_complex);
}

JobContext stage_for_starts(const Continuation& paths, std::string_view kind, const JobContext& context) {
    ByteWriter starts;
    Point start(paths.homotopy.size());
    for (std::uint64_t path = 0; path < paths.path_count; ++path) {
        paths.start(path, start);
        for (const std::complex<double> x : start) starts.put(x.real(), x.imag());
    }
    return context.stage(fmt::format("{} {:016x}", kind, checksum(starts.bytes)));
}

Outcome<std::vector<Endpoint>> SliceMover::track(const SliceMoves& moves, PathOptions options,
                                                 const JobContext& context) {
    if (moves.path_count == 0 || context.is_cancelled()) return {};
    Allowance allowance(SliceMoveTuning::kStageFlops +
                        SliceMoveTuning::kMoveFlops * static_cast<double>(moves.move_count()));
    if (options.effort == Effort::full) options.allowance = &allowance;
    const InstructionSet set = context.platform().instruction_set;
    if (!engines_) engines_.emplace(compiled_ = std::make_shared<CompiledHomotopy>(moves.homotopy, set));
    auto [ends, summary] = track_paths(PathSolver(moves, options, set, context, compiled_), *engines_, context);
    summary.doubts.clear();
    summary.paths.diverged = summary.paths.failed = 0;
    return {std::move(ends), std::move(summary)};
}

}  // namespace pathwarp
