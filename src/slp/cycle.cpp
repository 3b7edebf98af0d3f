#include "slp/cycle.hpp"

#include <algorithm>
#include <array>

namespace pathwarp {
namespace {

constexpr int kNoWriter = -1;

/// For each instruction, those that wrote its three operands.
using Writers = std::vector<std::array<int, 3>>;

Writers find_writers(const Program& program) {
    std::vector<int> last(2L * program.layout.cell_count, kNoWriter);
    Writers writers;
    writers.reserve(program.code.size());
    for (const Instruction& next : program.code) {
        writers.push_back({last[next.a], last[next.b], last[next.c]});
        last[next.result] = static_cast<int>(writers.size()) - 1;
    }
    return writers;
}

/// Marks the instructions that the wanted outputs need, and those that are given without what they need in turn.
template <class IsWanted, class IsGiven>
std::vector<bool> find_needed(const Program& program, const Writers& writers, IsWanted is_wanted, IsGiven is_given) {
    std::vector<bool> is_needed(program.code.size());
    for (int at = static_cast<int>(program.code.size()) - 1; at >= 0; --at) {
        const int cell = program.code[at].result / 2;
        if (cell < program.layout.constants && is_wanted(cell)) is_needed[at] = true;
        if (!is_needed[at] || is_given(at)) continue;
        for (const int writer : writers[at]) {
            if (writer != kNoWriter) is_needed[writer] = true;
        }
    }
    return is_needed;
}

std::vector<bool> find_dependence_on_point(const Program& program, const Writers& writers) {
    std::vector<bool> depends(program.code.size());
    for (std::size_t at = 0; at < program.code.size(); ++at) {
        const Instruction& next = program.code[at];
        depends[at] =
            std::min({next.a, next.b, next.c}) < 2 * program.layout.time ||
            std::ranges::any_of(writers[at], [&](int writer) { return writer != kNoWriter && depends[writer]; });
    }
    return depends;
}

}  // namespace

CyclePrograms split_for_cycle(const Program& program) {
    const Layout& layout = program.layout;
    const int length = static_cast<int>(program.code.size());
    const Writers writers = find_writers(program);
    const std::vector<bool> depends_on_point = find_dependence_on_point(program, writers);
    const auto is_no_drift = [&](int cell) { return cell < layout.drifts || cell >= layout.diagonal; };
    const std::vector<bool> in_first = find_needed(program, writers, is_no_drift, [](int /*at*/) { return false; });
    // The solver overwrites the outputs, so they cannot be kept.
    const auto can_be_kept = [&](int at) {
        return in_first[at] && !depends_on_point[at] && program.code[at].result >= 2 * layout.temporaries;
    };
    const std::vector<bool> in_second = find_needed(
        program, writers, [](int /*cell*/) { return true; }, can_be_kept);

    int kept = 0;
    for (int at = 0; at < length; ++at) kept += in_second[at] && can_be_kept(at) ? 1 : 0;
    Program empty{.layout = layout, .constants = program.constants, .elimination = program.elimination};
    empty.layout.temporaries += (kept + 1) / 2;
    empty.layout.cell_count += (kept + 1) / 2;
    CyclePrograms split{empty, empty};
    std::vector<int> results(length);
    for (int at = 0, next_kept = 2 * layout.temporaries; at < length; ++at) {
        Instruction next = program.code[at];
        const std::array operands{&next.a, &next.b, &next.c};
        for (std::size_t k = 0; k < operands.size(); ++k) {
            if (writers[at].at(k) != kNoWriter) *operands.at(k) = results[writers[at].at(k)];
        }
        if (in_second[at] && can_be_kept(at)) {
            next.result = next_kept++;
        } else if (next.result >= 2 * layout.temporaries) {
            next.result += 2 * (empty.layout.temporaries - layout.temporaries);
        }
        results[at] = next.result;
        if (in_first[at]) split.first.code.push_back(next);
        if (in_second[at] && !can_be_kept(at)) split.second.code.push_back(next);
    }
    return split;
}

double cycle_flops(const Program& program) {
    if (program.elimination) {
        const Elimination& plan = program.elimination->plan;
        return 2 * (program.flops() + plan.matrix_flops()) + 3 * plan.side_flops();
    }
    const Layout& layout = program.layout;
    double matrix = 0;
    double side = 0;
    for (int column = 0; column < layout.size; ++column) {
        const double below = std::min(layout.lower, layout.size - 1 - column);
        const double right = std::min(layout.upper, layout.size - 1 - column);
        matrix += 6 + 6 * right + 8 * below * right;
        side += 6 + 8 * (below + right);
    }
    return 2 * (program.flops() + matrix) + 3 * side;
}

}  // namespace pathwarp
