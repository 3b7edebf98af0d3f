find_package(doctest REQUIRED)
find_package(rapidcheck REQUIRED)
find_program(PATHWARP_PYTHON_WITH_SYMPY python3 HINTS /usr/bin REQUIRED DOC "A Python that has SymPy")

file(GLOB sources CONFIGURE_DEPENDS
    support/*.cpp runtime/*.cpp algebra/*.cpp slp/*.cpp kernels/*.cpp endgame/*.cpp certify/*.cpp count/*.cpp start/*.cpp
    jobs/*.cpp solve/*.cpp family/*.cpp witness/*.cpp differential/*.cpp fuzz/readers.cpp coverage/*.cpp io/*.cpp
    api/*.cpp cli/*.cpp claims/*.cpp)
if(PATHWARP_HAS_CUDA)
    add_subdirectory(simulator)
    file(GLOB cuda_sources CONFIGURE_DEPENDS cuda/*.cpp)
    list(APPEND sources ${cuda_sources})
endif()

add_executable(pathwarp-tests ${sources})
set_source_files_properties(support/main.cpp fuzz/readers.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(pathwarp-tests PRIVATE pathwarp_api pathwarp_families doctest::doctest rapidcheck)
set(programs ${PROJECT_BINARY_DIR})
if(CMAKE_CROSSCOMPILING)
    set(programs ${CMAKE_CURRENT_BINARY_DIR}/emulated)
    list(JOIN CMAKE_CROSSCOMPILING_EMULATOR "' '" emulator)
    file(GENERATE OUTPUT ${programs}/pathwarp CONTENT "#!/bin/sh\nexec '${emulator}' '$<TARGET_FILE:pathwarp_command>' \"$@\"\n"
        FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
endif()
target_compile_definitions(pathwarp-tests PRIVATE PATHWARP_BUILD_FOLDER="${programs}"
    PATHWARP_SOURCE_FOLDER="${PROJECT_SOURCE_DIR}" PATHWARP_PYTHON_WITH_SYMPY="${PATHWARP_PYTHON_WITH_SYMPY}")
# The time goes into the library, so the tests themselves are compiled quickly instead.
target_compile_options(pathwarp-tests PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-O0>)
target_precompile_headers(pathwarp-tests PRIVATE ${common_headers}
    "$<$<COMPILE_LANGUAGE:CXX>:<nlohmann/json.hpp$<ANGLE-R>>" "$<$<COMPILE_LANGUAGE:CXX>:<rapidcheck.h$<ANGLE-R>>")
add_dependencies(pathwarp-tests pathwarp_command)
if(PATHWARP_HAS_CUDA)
    target_compile_definitions(pathwarp-tests PRIVATE PATHWARP_PTXAS="${CUDAToolkit_BIN_DIR}/ptxas")
endif()
if(TARGET pathwarp_mpi)
    target_compile_definitions(pathwarp-tests PRIVATE PATHWARP_MPI_RUNNER="${MPIEXEC_EXECUTABLE}")
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
    add_subdirectory(fuzz)
endif()

# Further arguments are the command, to which a test adds nothing.
function(pathwarp_add_test name backend)
    add_test(NAME ${name} COMMAND ${ARGN})
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 900 ENVIRONMENT
        "PATHWARP_TEST_BACKEND=${backend};PATHWARP_CACHE=${CMAKE_CURRENT_BINARY_DIR}/kernel-cache")
endfunction()

set(tests $<TARGET_FILE:pathwarp-tests>)
# An emulator is tens of times slower, so it runs the lanes' suite and the files whose tests are short.
if(CMAKE_CROSSCOMPILING)
    set(files algebra problems floating_point multiplicity count start_solutions system_reader table tables_command
        chain_command stored_checkpoint collisions context program sparse mixed_cells polyhedral)
    list(TRANSFORM files REPLACE ".+" "*/\\0_test.cpp")
    list(JOIN files , files)
    pathwarp_add_test(quick best ${CMAKE_CROSSCOMPILING_EMULATOR} ${tests} --test-suite-exclude=backend --source-file=${files})
    pathwarp_add_test(backend-portable portable ${CMAKE_CROSSCOMPILING_EMULATOR} ${tests} --test-suite=backend)
    return()
endif()
pathwarp_add_test(host best ${tests} --test-suite-exclude=backend,cuda,simulated,differential)
pathwarp_add_test(differential best ${tests} --test-suite=differential)
foreach(isa IN LISTS pathwarp_isas)
    pathwarp_add_test(backend-${isa} ${isa} ${tests} --test-suite=backend)
endforeach()
pathwarp_add_test(benchmark best $<TARGET_FILE:pathwarp-bench> --quick)

foreach(way fetch-content install deb)
    add_test(NAME package-${way} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check ${way} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
    set_tests_properties(package-${way} PROPERTIES LABELS package COST 100)
endforeach()

# The last two take minutes more, and run only with `ctest -C thorough`.
foreach(way wheel missing-libraries git-url bare-root)
    set(only "")
    if(way MATCHES "git-url|bare-root")
        set(only CONFIGURATIONS thorough)
    endif()
    add_test(NAME python-${way} ${only} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check-python ${way} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
    set_tests_properties(python-${way} PROPERTIES LABELS package COST 100)
endforeach()
set_tests_properties(python-wheel PROPERTIES COST 200 RESOURCE_LOCK wheel)
set_tests_properties(python-bare-root PROPERTIES RESOURCE_LOCK wheel)

if(PATHWARP_HAS_CUDA)
    set(simulate ${PROJECT_BINARY_DIR}/simulate)
    foreach(kernel interpreted generated)
        pathwarp_add_test(backend-cuda-${kernel} ${kernel} ${simulate} --unless-gpu ${tests} --test-suite=backend)
    endforeach()
    pathwarp_add_test(cuda generated ${simulate} --unless-gpu ${tests} --test-suite=cuda)
    pathwarp_add_test(benchmark-simulated best ${simulate} $<TARGET_FILE:pathwarp-bench> --quick host-share)
    # These start the simulator themselves, to inject faults and to read its counts.
    pathwarp_add_test(cuda-simulated best ${tests} --test-suite=simulated)
endif()
