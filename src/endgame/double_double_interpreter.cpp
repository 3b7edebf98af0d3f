#include "endgame/double_double_interpreter.hpp"

#include "kernels/interpreter.hpp"

namespace pathwarp {
namespace {

PATHWARP_INLINE void run_program(const Program& program, dd_real* slots) {
    interpret(program.code.data(), static_cast<int>(program.code.size()),
              [slots](int k) -> dd_real& { return slots[k]; });
}

#ifdef __x86_64__
[[gnu::target("fma"), gnu::flatten]] void run_program_with_fma(const Program& program, dd_real* slots) {
    run_program(program, slots);
}
#endif

}  // namespace

[[gnu::flatten]] void interpret_double_doubles(const Program& program, dd_real* slots) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("fma")) return run_program_with_fma(program, slots);
#endif
    run_program(program, slots);
}

}  // namespace pathwarp
