#include "slp/program.hpp"

#include <algorithm>
#include <cstdint>

#include "slp/differentiate.hpp"
#include "slp/real_graph.hpp"
#include "slp/schedule.hpp"

namespace pathwarp {
namespace {

struct SparsityTuning {
    /// A sparse elimination is taken if it has at most this share of the products of the one in the band. It follows a
    /// table, and so takes longer for each.
    static constexpr double kMostProducts = 0.5;
};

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

/// The homotopy's rows, by one mode of differentiation.
struct Derivatives {
    Derivatives(const Homotopy& homotopy, decltype(differentiate_forward) differentiate) {
        const Seeds seeds = [&](int input) { return seed(graph, homotopy, input); };
        for (const Expression& equation : homotopy.equations) {
            const Ref value = graph.insert(equation);
            Gradient slopes = differentiate(graph, value, seeds);
            const Ref drift = graph.multiply(graph.input(homotopy.size()), slopes[homotopy.size()]);
            slopes.erase(homotopy.size());
            outputs.insert(outputs.end(), {value, drift});
            for (const auto& slope : slopes) outputs.push_back(slope.second);
            rows.push_back({value, drift, std::move(slopes)});
        }
    }

    /// Estimates the length of the code. A number is sometimes real, which halves a product.
    std::int64_t cost() const {
        std::int64_t total = 0;
        for (const int node : graph.cone(outputs)) {
            if (graph[node].kind == Graph::Kind::sum) total += 2;
            if (graph[node].kind == Graph::Kind::product) total += graph.is_number(graph[node].left) ? 3 : 4;
        }
        return total;
    }

    Graph graph;
    std::vector<Row> rows;
    std::vector<Ref> outputs;
};

/// Lays out the cells up to the constants. The schedule adds the rest, once it knows how many there are.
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

std::shared_ptr<const SparseElimination> plan_elimination(const std::vector<Row>& rows, const Layout& band) {
    SparsityPattern pattern(band.size);
    double band_products = 0;
    for (int i = 0; i < band.size; ++i) {
        for (const auto& slope : rows[i].slopes) pattern[i].push_back(slope.first);
        const int rest = band.size - 1 - i;
        band_products += (1.0 + std::min(band.lower, rest)) * (1.0 + std::min(band.upper, rest));
    }
    // A tridiagonal matrix has a solver of its own.
    if (band.lower <= 1 && band.upper <= 2) return nullptr;
    std::optional<Elimination> plan = Elimination::plan(pattern, SparsityTuning::kMostProducts * band_products);
    if (!plan) return nullptr;
    std::vector<int> table = plan->table();
    return std::make_shared<SparseElimination>(SparseElimination{std::move(*plan), std::move(table)});
}

Program lower(const Derivatives& derivatives, const Homotopy& homotopy, const CompileOptions& options) {
    Layout layout = lay_out(derivatives.rows, static_cast<int>(homotopy.parameters.size()));
    const auto sparse = options.may_be_sparse ? plan_elimination(derivatives.rows, layout) : nullptr;
    if (sparse) layout.constants = layout.diagonal + sparse->plan.entry_count();
    const RealGraph real(derivatives.graph, derivatives.outputs, homotopy, options.complex_time);
    std::vector<std::vector<Output>> outputs(layout.size);
    for (int i = 0; i < layout.size; ++i) {
        const auto put = [&](int cell, Ref ref) {
            outputs[i].push_back({2 * cell, real.lowered(ref).re});
            outputs[i].push_back({2 * cell + 1, real.lowered(ref).im});
        };
        const Row& row = derivatives.rows[i];
        const int place = sparse ? sparse->plan.unknown_of(i) : i;
        put(layout.values + place, row.value);
        put(layout.drifts + place, row.drift);
        if (sparse) {
            for (const auto& [j, slope] : row.slopes) put(layout.diagonal + sparse->plan.place_of(i, j), slope);
            continue;
        }
        for (int j = std::max(0, i - layout.lower); j <= std::min(layout.size - 1, i + layout.upper); ++j) {
            const auto found = row.slopes.find(j);
            put(layout.diagonal + i * layout.row_stride + j, found == row.slopes.end() ? kZeroRef : found->second);
        }
    }
    Program program = schedule(real, outputs, layout, options.rows_share_work);
    program.elimination = sparse;
    return program;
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

std::vector<double> Program::constant_tails() const {
    std::vector<double> tails = rounded_constants();
    for (std::size_t k = 0; k < tails.size(); ++k) {
        if (std::isfinite(tails[k])) tails[k] = nearest_double(constants[k] - tails[k]);
    }
    return tails;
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
    return compile(target, {.may_be_sparse = false});
}

Program compile(const Homotopy& homotopy, const CompileOptions& options) {
    const Derivatives forward(homotopy, differentiate_forward);
    const Derivatives backward(homotopy, differentiate_backward);
    return lower(forward.cost() <= backward.cost() ? forward : backward, homotopy, options);
}

}  // namespace pathwarp
