// The instruction sets for which the vector code is built; cmake/InstructionSets.cmake has their flags.
#pragma once

namespace pathwarp {

enum class InstructionSet {
    portable,  ///< any processor; interprets the program
    scalar,    ///< the AVX2 build with one lane, which shows what the lanes gain
    avx2,
    avx512,
};

struct InstructionSetTraits {
    const char* name;
    int lanes;
    int register_lanes;
};

InstructionSetTraits traits(InstructionSet set);
bool is_supported(InstructionSet set);
InstructionSet best_instruction_set();

}  // namespace pathwarp

// A function that is built once for each instruction set has one namespace for each.
#define PATHWARP_DECLARE_IN_EACH_ISA(declaration) \
    namespace portable {                          \
    declaration                                   \
    }                                             \
    namespace scalar {                            \
    declaration                                   \
    }                                             \
    namespace avx2 {                              \
    declaration                                   \
    }                                             \
    namespace avx512 {                            \
    declaration                                   \
    }
#define PATHWARP_DECLARE_FOR_EACH_ISA(Type, name) PATHWARP_DECLARE_IN_EACH_ISA(Type name;)

#ifdef __x86_64__
#define PATHWARP_FOR_ISA(set, name)                   \
    ((set) == InstructionSet::avx512   ? avx512::name \
     : (set) == InstructionSet::avx2   ? avx2::name   \
     : (set) == InstructionSet::scalar ? scalar::name \
                                       : portable::name)
#else
#define PATHWARP_FOR_ISA(set, name) portable::name
#endif
