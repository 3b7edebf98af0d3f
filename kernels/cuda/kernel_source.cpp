#include "kernels/cuda/kernel_source.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <optional>
#include <set>

#include "kernels/engine_tuning.hpp"
#include "kernels/predictor.hpp"

namespace pathwarp {
namespace {

constexpr int kWarp = 32;
/// Kernel arguments may take 32 KB.
constexpr int kMostInlineConstants = 4000;

/// Each value of a row is a variable of its own, which NVRTC compiles far more quickly than reused array elements.
/// `cell` names the cells that are no constants, and gives nothing for those that need not outlive their row.
template <class NameCell>
std::string row_code(const Program& program, int row, NameCell cell) {
    constexpr std::array kPatterns{"fma({0}, {1}, {2})", "fma(-{0}, {1}, {2})", "{0} * {1}", "{0} + {1}",
                                   "{0} - {1}",          "fmin({0}, {1})",      "-{0}",      "{0}"};
    const Layout& layout = program.layout;
    const auto place = [&](int slot) {
        const int constant = slot - 2 * layout.constants;
        if (constant >= 0 && constant < layout.constant_count) return fmt::format("k.value[{}]", constant);
        const std::string name = cell(row, slot / 2);
        return name.empty() ? name : name + (slot % 2 == 0 ? ".re" : ".im");
    };
    std::string text;
    int count = 0;
    const auto define = [&](const std::string& value) {
        text += fmt::format("const double v{} = {};\n", count, value);
        return fmt::format("v{}", count++);
    };
    std::map<int, std::string> variables;
    const auto read = [&](int slot) {
        std::string& variable = variables[slot];
        return variable.empty() ? variable = define(place(slot)) : variable;
    };
    std::set<int> written;
    for (int at = row == 0 ? 0 : program.row_ends[row - 1]; at < program.row_ends[row]; ++at) {
        const Instruction& next = program.code[at];
        const std::array operands{read(next.a), read(next.b), read(next.c)};
        const char* pattern = kPatterns.at(static_cast<std::size_t>(next.opcode));
        variables[next.result] = define(fmt::format(fmt::runtime(pattern), operands[0], operands[1], operands[2]));
        written.insert(next.result);
    }
    for (const int slot : written) {
        if (!place(slot).empty()) text += fmt::format("{} = {};\n", place(slot), variables[slot]);
    }
    return text;
}

template <class NameCell>
std::string row_cases(const Program& program, NameCell cell) {
    std::string text;
    for (int row = 0; row < program.layout.size; ++row)
        text += fmt::format("case {}: {{\n{}break;\n}}\n", row, row_code(program, row, cell));
    return text;
}

/// Wraps the members of the Code in the kernel.
void finish(KernelSource& source, const Program& program, std::string_view head, std::string_view members,
            std::string_view driver) {
    const int count = program.layout.constant_count;
    source.constants = program.rounded_constants();
    source.constants.resize(std::max(1, count));
    source.has_constants_inline = count <= kMostInlineConstants;
    source.text = fmt::format(
        R"({}
using namespace pathwarp;
struct Code {{
struct Constants {{ {}; }};
{}
}};
extern "C" __global__ void __launch_bounds__({})
{}(const PathQueue queue, const TrackSettings settings, const Code::Constants constants) {{
{}<Code>(queue, settings, constants);
}}
)",
        head,
        source.has_constants_inline ? fmt::format("double value[{}]", source.constants.size()) : "const double* value",
        members, source.threads, kKernelName, driver);
}

std::string device_array(std::string_view name, const std::vector<int>& numbers) {
    return fmt::format("__device__ const int {}[] = {{{}}};\n", name, fmt::join(numbers, ", "));
}

bool is_unrolled(const Layout& band) { return band.constants - band.diagonal <= CudaTuning::kMostUnrolledEntries; }

KernelSource solo_source(const Program& program, std::size_t shared_limit) {
    const Layout& l = program.layout;
    KernelSource source;
    source.threads = source.paths_per_block = kWarp;
    source.shared_bytes = sizeof(Complex<double>) * (kDifferences + 1) * l.size * source.threads;
    if (source.shared_bytes > shared_limit) source.shared_bytes = 0;
    const bool is_sparse = program.elimination != nullptr;
    const std::array fields{l.size,           l.lower,           l.upper,       l.parameter_count,
                            l.constant_count, l.temporary_count, l.point,       l.time,
                            l.parameters,     l.values,          l.drifts,      l.diagonal,
                            l.row_stride,     l.constants,       l.temporaries, l.cell_count};
    const std::string members = fmt::format(
        R"(static constexpr int kThreads = {};
static constexpr bool kUsesShared = {}, kIsSparse = {};
PATHWARP_INLINE static const int* sparse_table() {{ return {}; }}
PATHWARP_INLINE static constexpr Layout layout() {{ return {{{}}}; }}
PATHWARP_INLINE static void evaluate_row(int row, Complex<double>* c, const Constants& k) {{
switch (row) {{
{}}}
}})",
        source.threads, source.shared_bytes > 0, is_sparse, is_sparse ? "kSparseTable" : "nullptr",
        fmt::join(fields, ", "), row_cases(program, [](int /*row*/, int cell) { return fmt::format("c[{}]", cell); }));
    const std::string head = is_sparse        ? device_array("kSparseTable", program.elimination->table)
                             : is_unrolled(l) ? "#define PATHWARP_UNROLL_LOOPS\n"
                                              : "";
    finish(source, program, head + R"(#include "kernels/cuda/generated_store.hpp")", members, "track_generated");
    return source;
}

std::optional<KernelSource> team_source(const Homotopy& homotopy, const SparseElimination* sparse,
                                        std::size_t shared_limit) {
    const int size = homotopy.size();
    KernelSource source;
    // A thread needs about 4 size + 120 registers. With 12 warps in a block it gets 168, and with 8 warps 255.
    int& paths = source.paths_per_block = size <= 12 ? 32 : size <= 16 ? 16 : 8;
    // Each path takes this much of a TeamShare.
    const std::size_t path_bytes =
        sizeof(Complex<double>) * (4 * size + 2 + homotopy.parameters.size()) + 20UL * size + 4;
    while (paths * path_bytes > shared_limit && paths > 4) paths /= 2;
    if (paths * path_bytes > shared_limit) return std::nullopt;
    source.threads = paths * size;
    source.shared_bytes = paths * path_bytes;

    const Program program = compile(homotopy, {.rows_share_work = false, .may_be_sparse = false});
    const Layout& l = program.layout;
    // Thread k of a team has the unknown that is eliminated in step k.
    std::vector<int> order(size);
    std::iota(order.begin(), order.end(), 0);
    if (sparse != nullptr) order = sparse->plan.order();
    const auto step_of = [&](int unknown) {
        return static_cast<int>(std::ranges::find(order, unknown) - order.begin());
    };
    const auto name_cell = [&](int row, int cell) {
        if (cell >= l.temporaries) return std::string();
        if (cell >= l.diagonal) return fmt::format("out[{}]", step_of(cell - l.diagonal - row * l.row_stride));
        if (cell >= l.values) return fmt::format("out[{}]", cell >= l.drifts ? size + 1 : size);
        return cell == l.time ? std::string("s")
                              : fmt::format("in[{}]", (cell < l.time ? step_of(cell) : cell - 1) * paths);
    };
    const std::string members =
        fmt::format(R"(static constexpr int kSize = {}, kPaths = {}, kParameters = {};
static constexpr bool kIsSparse = {};
PATHWARP_INLINE static int unknown_of(int row) {{ return {}; }}
PATHWARP_INLINE static void evaluate_row(int row, const Complex<double>* in, double time, const Constants& k, Complex<double>* out) {{
static_assert(sizeof(TeamShare<Code>) == {});
const Complex<double> s{{time, 0}};
switch (row) {{
{}}}
}})",
                    size, paths, l.parameter_count, sparse != nullptr, sparse != nullptr ? "kOrder[row]" : "row",
                    source.shared_bytes, row_cases(program, name_cell));
    const std::string head = sparse != nullptr ? device_array("kOrder", order) : "";
    finish(source, program, head + "#define PATHWARP_UNROLL_LOOPS\n#include \"kernels/cuda/team_driver.hpp\"", members,
           "track_in_teams");
    return source;
}

}  // namespace

KernelSource write_kernel_source(const Homotopy& homotopy, const Program& program, std::size_t shared_limit) {
    // Registers cannot be indexed by a table, so a sparse elimination pays only where the numbers are in memory anyway.
    const Program banded = program.elimination ? compile(homotopy, {.may_be_sparse = false}) : program;
    const Layout& layout = banded.layout;
    const bool is_wide = 3 * (layout.lower + layout.upper) >= layout.size && layout.lower > 1;
    if (is_wide && layout.constants - layout.diagonal > CudaTuning::kMostSoloEntries &&
        layout.size <= CudaTuning::kLargestTeam) {
        if (std::optional<KernelSource> source = team_source(homotopy, program.elimination.get(), shared_limit))
            return std::move(*source);
    }
    return solo_source(is_unrolled(layout) ? banded : program, shared_limit);
}

}  // namespace pathwarp
