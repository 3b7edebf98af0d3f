# Builds a source file once for each instruction set of kernels/cpu/instruction_set.hpp.
# Each entry is the lanes of a pack, the lanes of a register, and the compiler's flags.
set(pathwarp_isas portable)
set(pathwarp_isa_portable 4 2)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    list(APPEND pathwarp_isas scalar avx2 avx512)
    set(pathwarp_isa_scalar 1 1 -mavx2 -mfma)
    set(pathwarp_isa_avx2 8 4 -mavx2 -mfma)
    set(pathwarp_isa_avx512 8 8 -mavx512f -mavx512dq -mfma)
endif()

# Further arguments are flags for every build. With -DPATHWARP_FLOATS, its namespace is `floats` within the set's.
function(pathwarp_add_for_each_isa target source)
    get_filename_component(stem ${source} NAME_WE)
    foreach(isa IN LISTS pathwarp_isas)
        set(flags ${pathwarp_isa_${isa}})
        list(POP_FRONT flags lanes register_lanes)
        set(namespace ${isa})
        if("-DPATHWARP_FLOATS" IN_LIST ARGN)
            string(APPEND namespace "::floats")
        endif()
        string(REPLACE "::" "_" suffix ${namespace})
        set(wrapper ${CMAKE_CURRENT_BINARY_DIR}/generated/${stem}_${suffix}.cpp)
        file(CONFIGURE OUTPUT ${wrapper} CONTENT "#include \"${source}\"\n")
        set_source_files_properties(${wrapper} PROPERTIES SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON
            COMPILE_OPTIONS "${flags};${ARGN}"
            COMPILE_DEFINITIONS "PATHWARP_ISA=${namespace};PATHWARP_LANES=${lanes};PATHWARP_REGISTER_LANES=${register_lanes}")
        target_sources(${target} PRIVATE ${wrapper})
    endforeach()
endfunction()
