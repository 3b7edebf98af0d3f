#include "kernels/cuda/kernel_source.hpp"

#include <cuda_runtime_api.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <optional>
#include <set>

#include "kernels/engine_tuning.hpp"
#include "kernels/solo_machine.hpp"

namespace pathwarp {
namespace {

constexpr int kWarp = 32;
/// Kernel arguments may take 32 KB from toolkit 12.1 on, and 4 KB before.
constexpr std::size_t kMostInlineBytes = CUDART_VERSION >= 12010 ? 32000 : 3500;
/// So many threads can have 168 registers each.
constexpr int kMostTeamThreads = 12 * kWarp;
/// The driver keeps this much shared memory beside each block's.
constexpr std::size_t kReservedSharedBytes = 1024;

std::size_t cell_bytes(const KernelSource& source) { return 2 * (source.in_floats ? sizeof(float) : sizeof(double)); }

template <class Number>
std::vector<char> bytes_as(const std::vector<double>& values) {
    const std::vector<Number> numbers(values.begin(), values.end());
    const auto* first = reinterpret_cast<const char*>(numbers.data());
    return {first, first + numbers.size() * sizeof(Number)};
}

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
        text += fmt::format("const Scalar v{} = Scalar({});\n", count, value);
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
    std::vector<double> constants = program.rounded_constants();
    if (constants.empty()) constants.push_back(0);
    source.constants = source.in_floats ? bytes_as<float>(constants) : bytes_as<double>(constants);
    source.has_constants_inline = source.constants.size() <= kMostInlineBytes;
    // In floats, the compiler is to leave registers for enough warps.
    const int wanted = source.in_floats ? (CudaTuning::kFewestWarps * kWarp - 1) / source.threads + 1 : 1;
    const int blocks = std::min(wanted, kMostTeamThreads / source.threads);
    source.text = fmt::format(
        R"({}
using namespace pathwarp;
struct Code {{
using Real = {};
using Scalar = {};
struct Constants {{ {}; }};
{}
}};
extern "C" __global__ void __launch_bounds__({}{})
{}(const PathQueue queue, const BasicTrackSettings<Code::Real> settings, const TimeSlice slice, const Code::Constants constants) {{
{}<Code>(queue, settings, slice, constants);
}}
)",
        head, source.in_floats ? "Single" : "double", source.in_floats ? "float" : "double",
        source.has_constants_inline ? fmt::format("Scalar value[{}]", constants.size()) : "const Scalar* value",
        members, source.threads, blocks > 1 ? fmt::format(", {}", blocks) : "", kKernelName, driver);
}

std::string device_array(std::string_view name, const std::vector<int>& numbers) {
    return fmt::format("__device__ const int {}[] = {{{}}};\n", name, fmt::join(numbers, ", "));
}

/// Whether a thread's numbers are few enough for its registers and their spills.
bool is_unrolled(const Layout& band) {
    return band.constants - band.diagonal <= CudaTuning::kMostUnrolledEntries &&
           band.constants <= CudaTuning::kMostUnrolledCells;
}

/// Chooses the block, and tells how many of the tracker's rows of cells go into shared memory.
int share_tracker_rows(KernelSource& source, int size, bool is_unrolled, SharedMemory shared) {
    constexpr int kRows = kDifferences + 1;
    const std::size_t row_bytes = cell_bytes(source) * size;
    source.threads = kWarp;
    int rows = kRows * row_bytes * kWarp <= shared.of_block ? kRows : 0;
    if (source.in_floats && is_unrolled) {
        // Floats leave registers for the other rows. Two large blocks lose less to the driver than many small ones.
        source.threads = CudaTuning::kFewestWarps / 2 * kWarp;
        const std::size_t room = std::min(shared.of_block, shared.of_multiprocessor / 2 - kReservedSharedBytes);
        rows = static_cast<int>(std::min<std::size_t>(kRows, room / source.threads / row_bytes));
    }
    source.paths_per_block = source.threads;
    source.shared_bytes = rows * row_bytes * source.threads;
    return rows;
}

KernelSource solo_source(const Program& program, SharedMemory shared, bool in_floats) {
    const Layout& l = program.layout;
    KernelSource source;
    source.in_floats = in_floats;
    const bool is_in_registers = program.elimination == nullptr && is_unrolled(l);
    const int shared_rows = share_tracker_rows(source, l.size, is_in_registers, shared);
    const int stride = is_in_registers ? 1 : kWarp;
    source.global_cells = is_in_registers ? 0 : cells_of_path(l, shared_rows);
    source.saved_coordinates = is_in_registers || shared_rows > 0 ? l.size : 0;
    const bool is_sparse = program.elimination != nullptr;
    const std::array fields{l.size,           l.lower,           l.upper,       l.parameter_count,
                            l.constant_count, l.temporary_count, l.point,       l.time,
                            l.parameters,     l.values,          l.drifts,      l.diagonal,
                            l.row_stride,     l.constants,       l.temporaries, l.cell_count};
    const std::string members = fmt::format(
        R"(static constexpr int kThreads = {}, kStride = {}, kSharedRows = {};
static constexpr bool kIsSparse = {};
PATHWARP_INLINE static const int* sparse_table() {{ return {}; }}
PATHWARP_INLINE static constexpr Layout layout() {{ return {{{}}}; }}
PATHWARP_INLINE static void evaluate_row(int row, Complex<Real>* c, const Constants& k) {{
switch (row) {{
{}}}
}})",
        source.threads, stride, shared_rows, is_sparse, is_sparse ? "kSparseTable" : "nullptr", fmt::join(fields, ", "),
        row_cases(program, [&](int /*row*/, int cell) { return fmt::format("c[{}]", cell * stride); }));
    const std::string head = is_sparse         ? device_array("kSparseTable", program.elimination->table)
                             : is_in_registers ? "#define PATHWARP_UNROLL_LOOPS\n"
                                               : "";
    finish(source, program, head + R"(#include "kernels/cuda/generated_store.hpp")", members, "track_generated");
    return source;
}

std::optional<KernelSource> team_source(const Homotopy& homotopy, const SparseElimination* sparse,
                                        std::size_t shared_limit, bool in_floats) {
    const int size = homotopy.size();
    KernelSource source;
    source.in_floats = in_floats;
    source.saved_coordinates = 1;
    // A thread needs about 4 size + 120 registers. With 12 warps in a block it gets 168, and with 8 warps 255.
    // In floats, 168 are enough for any size.
    int& paths = source.paths_per_block = size <= 12 ? 32 : size <= 16 ? 16 : 8;
    if (in_floats) paths = std::min(kWarp, kMostTeamThreads / size / 8 * 8);
    // Each path takes this much of a TeamShare.
    const std::size_t path_bytes =
        cell_bytes(source) * (5 * size + 2 + homotopy.parameters.size()) + sizeof(unsigned) * (size + 1);
    while (paths * path_bytes > shared_limit && paths > 4) paths -= paths > 8 ? 8 : 4;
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
PATHWARP_INLINE static void evaluate_row(int row, const Complex<Real>* in, Real time, const Constants& k, Complex<Real>* out) {{
static_assert(sizeof(TeamShare<Code>) == {});
const Complex<Real> s{{time, 0}};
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

KernelSource write_kernel_source(const Homotopy& homotopy, const Program& program, SharedMemory shared,
                                 bool in_floats) {
    // Registers cannot be indexed by a table, so a sparse elimination pays only where the numbers are in memory anyway.
    const Program banded = program.elimination ? compile(homotopy, {.may_be_sparse = false}) : program;
    const Layout& layout = banded.layout;
    const bool is_wide = 3 * (layout.lower + layout.upper) >= layout.size && layout.lower > 1;
    if (is_wide && layout.constants - layout.diagonal > CudaTuning::kMostSoloEntries &&
        layout.size <= CudaTuning::kLargestTeam) {
        if (std::optional<KernelSource> source =
                team_source(homotopy, program.elimination.get(), shared.of_block, in_floats))
            return std::move(*source);
    }
    return solo_source(is_unrolled(layout) ? banded : program, shared, in_floats);
}

}  // namespace pathwarp
