#include "kernels/cuda/kernel_source.hpp"

#include <fmt/format.h>

#include <array>

#include "kernels/predictor.hpp"

namespace pathwarp {
namespace {

constexpr int kWarp = 32;
/// Kernel arguments may take 32 KB.
constexpr int kMostInlineConstants = 4000;
/// Past this many entries of the Jacobian, unrolled loops take long to compile and spill anyway.
constexpr int kMostUnrolledEntries = 160;

std::string slot_name(const Layout& layout, int slot) {
    const int constant = slot - 2 * layout.constants;
    if (constant >= 0 && constant < layout.constant_count) return fmt::format("k.value[{}]", constant);
    return fmt::format("c[{}].{}", slot / 2, slot % 2 == 0 ? "re" : "im");
}

std::string statement(const Layout& layout, const Instruction& instruction) {
    const char* pattern = "{0} = {1};\n";
    switch (instruction.opcode) {
        case Opcode::multiply_add: pattern = "{0} = fma({1}, {2}, {3});\n"; break;
        case Opcode::multiply_subtract: pattern = "{0} = fma(-{1}, {2}, {3});\n"; break;
        case Opcode::multiply: pattern = "{0} = {1} * {2};\n"; break;
        case Opcode::add: pattern = "{0} = {1} + {2};\n"; break;
        case Opcode::subtract: pattern = "{0} = {1} - {2};\n"; break;
        case Opcode::minimum: pattern = "{0} = fmin({1}, {2});\n"; break;
        case Opcode::negate: pattern = "{0} = -{1};\n"; break;
        case Opcode::copy: break;
    }
    return fmt::format(fmt::runtime(pattern), slot_name(layout, instruction.result), slot_name(layout, instruction.a),
                       slot_name(layout, instruction.b), slot_name(layout, instruction.c));
}

std::string row_cases(const Program& program) {
    std::string text;
    for (int row = 0, at = 0; row < program.layout.size; ++row) {
        text += fmt::format("case {}:\n", row);
        for (; at < program.row_ends[row]; ++at) text += statement(program.layout, program.code[at]);
        text += "break;\n";
    }
    return text;
}

std::string layout_initializer(const Layout& l) {
    return fmt::format("{}", fmt::join(std::array{l.size, l.lower, l.upper, l.parameter_count, l.constant_count,
                                                  l.temporary_count, l.point, l.time, l.parameters, l.values, l.drifts,
                                                  l.diagonal, l.row_stride, l.constants, l.temporaries, l.cell_count},
                                       ", "));
}

constexpr const char* kTemplate = R"({unroll}
#include "kernels/cuda/generated_store.hpp"
using namespace pathwarp;
struct Code {{
struct Constants {{ {constants}; }};
static constexpr int kThreads = {threads};
static constexpr bool kUsesShared = {shared};
PATHWARP_INLINE static constexpr Layout layout() {{ return {{{layout}}}; }}
__device__ __forceinline__ static void evaluate_row(int row, Complex<double>* c, const Constants& k) {{
switch (row) {{
{rows}}}
}}
}};
extern "C" __global__ void __launch_bounds__({threads})
{name}(const PathQueue queue, const TrackSettings settings, const Code::Constants constants) {{
track_generated<Code>(queue, settings, constants);
}}
)";

}  // namespace

KernelSource write_kernel_source(const Homotopy& /*homotopy*/, const Program& program, std::size_t shared_limit) {
    const Layout& layout = program.layout;
    KernelSource source;
    source.threads = source.paths_per_block = kWarp;
    source.shared_bytes = sizeof(Complex<double>) * (kDifferences + 1) * layout.size * source.threads;
    if (source.shared_bytes > shared_limit) source.shared_bytes = 0;
    source.has_constants_inline = layout.constant_count <= kMostInlineConstants;
    const bool unrolls = layout.constants - layout.diagonal <= kMostUnrolledEntries;
    const std::string constants = source.has_constants_inline
                                      ? fmt::format("double value[{}]", std::max(1, layout.constant_count))
                                      : "const double* value";
    source.text =
        fmt::format(kTemplate, fmt::arg("unroll", unrolls ? "#define PATHWARP_UNROLL_LOOPS" : ""),
                    fmt::arg("constants", constants), fmt::arg("threads", source.threads),
                    fmt::arg("shared", source.shared_bytes > 0), fmt::arg("layout", layout_initializer(layout)),
                    fmt::arg("rows", row_cases(program)), fmt::arg("name", kKernelName));
    return source;
}

}  // namespace pathwarp
