#include "kernels/cpu/instruction_set.hpp"

#include <initializer_list>

namespace pathwarp {

InstructionSetTraits traits(InstructionSet set) {
    switch (set) {
        case InstructionSet::scalar: return {"scalar", 1, 1};
        case InstructionSet::avx2: return {"avx2", 8, 4};
        case InstructionSet::avx512: return {"avx512", 8, 8};
        case InstructionSet::portable: break;
    }
    return {"portable", 4, 2};
}

bool is_supported(InstructionSet set) {
#ifdef __x86_64__
    if (set == InstructionSet::avx512) return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    if (set != InstructionSet::portable) return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
    return set == InstructionSet::portable;
}

InstructionSet best_instruction_set() {
    for (const InstructionSet set : {InstructionSet::avx512, InstructionSet::avx2}) {
        if (is_supported(set)) return set;
    }
    return InstructionSet::portable;
}

}  // namespace pathwarp
