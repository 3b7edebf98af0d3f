#include "slp/program.hpp"

#include <algorithm>

#include "slp/differentiate.hpp"
#include "slp/real_graph.hpp"
#include "slp/schedule.hpp"

namespace pathwarp {
namespace {

struct Row {
    Ref value;
    Ref drift;
    Gradient slopes;
};

/// The rate behind parameter k, when that is a decay, is the extra input `count + k`.
Gradient seed(Graph& graph, const Homotopy& homotopy, int input) {
    const int time = homotopy.size();
    if (input <= time) return {{input, kOneRef}};
    if (homotopy.parameters[input - time - 1] != ParameterKind::decay) return {};
    const int count = time + 1 + static_cast<int>(homotopy.parameters.size());
    return {{time, -graph.multiply(graph.input(count + input), graph.input(input))}};
}

template <class Differentiate>
std::vector<Row> differentiate_rows(Graph& graph, const Homotopy& homotopy, Differentiate differentiate) {
    const Seeds seeds = [&](int input) { return seed(graph, homotopy, input); };
    std::vector<Row> rows;
    for (const Expression& equation : homotopy.equations) {
        const Ref value = graph.insert(equation);
        Gradient slopes = differentiate(graph, value, seeds);
        const Ref drift = graph.multiply(graph.input(homotopy.size()), slopes[homotopy.size()]);
        slopes.erase(homotopy.size());
        rows.push_back({value, drift, std::move(slopes)});
    }
    return rows;
}

/// Everything but the places of the constants and temporaries.
Layout lay_out(const std::vector<Row>& rows, int parameter_count) {
    Layout layout{};
    const int size = layout.size = static_cast<int>(rows.size());
    for (int i = 0; i < size; ++i) {
        if (rows[i].slopes.empty()) continue;
        layout.lower = std::max(layout.lower, i - rows[i].slopes.begin()->first);
        layout.upper = std::max(layout.upper, rows[i].slopes.rbegin()->first - i);
    }
    layout.upper = std::min(layout.upper + layout.lower, size - 1);
    layout.row_stride = std::min(layout.lower + layout.upper, size);
    layout.parameter_count = parameter_count;
    layout.time = layout.point + size;
    layout.parameters = layout.time + 1;
    layout.values = layout.parameters + parameter_count;
    layout.drifts = layout.values + size;
    layout.diagonal = layout.drifts + size;
    layout.constants = layout.diagonal + (size - 1) * layout.row_stride + size;
    return layout;
}

template <class Differentiate>
Program compile_with(const Homotopy& homotopy, const CompileOptions& options, Differentiate differentiate) {
    Graph graph;
    const std::vector<Row> rows = differentiate_rows(graph, homotopy, differentiate);
    const Layout layout = lay_out(rows, static_cast<int>(homotopy.parameters.size()));

    std::vector<std::vector<std::pair<int, Ref>>> cells(layout.size);
    std::vector<Ref> needed;
    for (int i = 0; i < layout.size; ++i) {
        cells[i] = {{layout.values + i, rows[i].value}, {layout.drifts + i, rows[i].drift}};
        for (int j = std::max(0, i - layout.lower); j <= std::min(layout.size - 1, i + layout.upper); ++j) {
            const auto found = rows[i].slopes.find(j);
            cells[i].emplace_back(layout.diagonal + i * layout.row_stride + j,
                                  found == rows[i].slopes.end() ? kZeroRef : found->second);
        }
        for (const auto& cell : cells[i]) needed.push_back(cell.second);
    }

    const RealGraph real(graph, needed, homotopy, options.complex_time);
    std::vector<std::vector<Output>> outputs(layout.size);
    for (int i = 0; i < layout.size; ++i) {
        for (const auto& [cell, ref] : cells[i]) {
            outputs[i].push_back({2 * cell, real.lowered(ref).re});
            outputs[i].push_back({2 * cell + 1, real.lowered(ref).im});
        }
    }
    return schedule(real, outputs, layout, options.rows_share_work);
}

}  // namespace

int Program::flops() const {
    int count = 0;
    for (const Instruction& instruction : code) {
        count += instruction.opcode <= Opcode::multiply_subtract ? 2 : instruction.opcode <= Opcode::subtract ? 1 : 0;
    }
    return count;
}

std::vector<double> Program::rounded_constants() const {
    std::vector<double> rounded(constants.size());
    std::transform(constants.begin(), constants.end(), rounded.begin(), nearest_double);
    return rounded;
}

std::vector<Instruction> Program::value_code() const {
    std::vector<bool> is_needed(2 * static_cast<std::size_t>(layout.cell_count));
    std::fill_n(is_needed.begin() + 2L * layout.values, 2 * layout.size, true);
    std::vector<Instruction> kept;
    for (auto next = code.rbegin(); next != code.rend(); ++next) {
        if (!is_needed[next->result]) continue;
        is_needed[next->result] = false;
        is_needed[next->a] = is_needed[next->b] = is_needed[next->c] = true;
        kept.push_back(*next);
    }
    std::reverse(kept.begin(), kept.end());
    return kept;
}

Program compile_target(const Homotopy& homotopy) {
    Homotopy target = homotopy;
    std::vector<Expression> values = Expression::variables(homotopy.size());
    values.emplace_back(0);
    for (const ParameterKind kind : homotopy.parameters) {
        values.push_back(kind == ParameterKind::decay ? 1 : Expression::variable(static_cast<int>(values.size())));
    }
    target.equations = substitute(homotopy.equations, values);
    return compile(target);
}

Program compile(const Homotopy& homotopy, const CompileOptions& options) {
    Program forward = compile_with(homotopy, options, differentiate_forward);
    Program backward = compile_with(homotopy, options, differentiate_backward);
    return std::move(forward.code.size() <= backward.code.size() ? forward : backward);
}

}  // namespace pathwarp
