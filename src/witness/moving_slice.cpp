#include "witness/moving_slice.hpp"

#include <algorithm>

namespace pathwarp {

Homotopy moving_slice_homotopy(const std::vector<Expression>& rows, const Slice& slice) {
    Homotopy homotopy(static_cast<int>(rows.size()) + slice.dimension());
    auto next = std::ranges::copy(rows, homotopy.equations.begin()).out;
    const Expression gamma = homotopy.add_parameter(ParameterKind::complex);
    for (const Formula& form : slice.forms) {
        const Expression from = homotopy.add_parameter(ParameterKind::complex);
        const Expression to = homotopy.add_parameter(ParameterKind::complex);
        *next++ = homotopy.blend(gamma * (form.form - from), form.form - to);
    }
    return homotopy;
}

ExactPoint slice_parameters(const ExactPoint& from, const ExactPoint& to, const Gaussian& gamma) {
    ExactPoint values{gamma};
    for (std::size_t j = 0; j < from.size(); ++j) values.insert(values.end(), {from[j], to[j]});
    return values;
}

SliceMoves::SliceMoves(const Homotopy& moving_slice) : Continuation(moving_slice.size()) { homotopy = moving_slice; }

void SliceMoves::add_move(const ExactPoint& from, const ExactPoint& to, const Gaussian& gamma) {
    moves_.push_back(slice_parameters(from, to, gamma));
}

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

Outcome<std::vector<Endpoint>> SliceMover::track(const SliceMoves& moves, const PathOptions& options,
                                                 const JobContext& context) {
    if (moves.path_count == 0 || context.is_cancelled()) return {};
    const InstructionSet set = context.platform().instruction_set;
    if (!engines_) engines_.emplace(compiled_ = std::make_shared<CompiledHomotopy>(moves.homotopy, set));
    return track_paths(PathSolver(moves, options, set, context, compiled_), *engines_, context);
}

}  // namespace pathwarp
