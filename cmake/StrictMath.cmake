# Double-double and ball arithmetic rely on each operation being rounded as written. An enclosing project's flags come
# before these on the command line, so these undo its -ffast-math or -Ofast. src/runtime/strict_math.hpp stops the build
# if any of it is still on.
function(pathwarp_use_strict_math target)
    set(undo -fno-fast-math -fno-unsafe-math-optimizations -fno-associative-math -fno-reciprocal-math
        -fno-finite-math-only -fsigned-zeros)
    # Only GCC knows the next flags, and clang-tidy and clangd would refuse them, so they are given only where needed.
    string(TOUPPER "${CMAKE_BUILD_TYPE}" type)
    get_directory_property(inherited COMPILE_OPTIONS)
    if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${type}} ${inherited}" MATCHES
            "-Ofast|-fcx-|-fallow-store|-fsingle-precision")
        list(APPEND undo -fno-cx-limited-range -fno-cx-fortran-rules -fno-allow-store-data-races
            -fno-single-precision-constant)
    endif()
    list(JOIN undo " " undo)
    # CMake would drop a flag that the enclosing project has given already, unless it is part of a group.
    target_compile_options(${target} INTERFACE
        "$<$<COMPILE_LANGUAGE:CXX>:SHELL:${undo} -ffp-contract=off -fno-math-errno>"
        "$<$<COMPILE_LANGUAGE:CUDA>:SHELL:-Xcompiler=-fno-fast-math --ftz=false --prec-div=true --prec-sqrt=true>")
    # Linking with -ffast-math adds code that makes the whole process flush tiny numbers to zero.
    target_link_options(${target} INTERFACE "$<$<LINK_LANGUAGE:CXX>:SHELL:-fno-fast-math -fno-unsafe-math-optimizations>")
endfunction()
