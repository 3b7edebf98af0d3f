file(GLOB sources CONFIGURE_DEPENDS *.cpp)
find_library(PATHWARP_zstd_LIBRARY zstd REQUIRED)
add_library(cudasim SHARED ${sources})
set_target_properties(cudasim PROPERTIES CXX_VISIBILITY_PRESET default LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(cudasim SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
target_link_libraries(cudasim PRIVATE ${PATHWARP_zstd_LIBRARY} ${CMAKE_DL_LIBS})
# It runs only where it is built, and must round as each PTX instruction says.
target_compile_options(cudasim PRIVATE -O2 -ftree-vectorize -march=native -ffp-contract=off -frounding-math
    -fno-semantic-interposition -fno-sanitize=all -Wall -Wextra $<$<BOOL:${PATHWARP_WERROR}>:-Werror>)

configure_file(simulate.in ${PROJECT_BINARY_DIR}/simulate @ONLY
    FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

add_executable(cudasim-selftest selftest.cu)
target_link_libraries(cudasim-selftest PRIVATE doctest::doctest CUDA::nvrtc ${CMAKE_DL_LIBS})
add_executable(cudasim-defects defects.cu)
# The simulator reads PTX only.
set_target_properties(cudasim-selftest cudasim-defects PROPERTIES CUDA_ARCHITECTURES 75-virtual)

add_test(NAME simulator COMMAND ${PROJECT_BINARY_DIR}/simulate $<TARGET_FILE:cudasim-selftest>)
# A dereferenced device pointer ends in SIGSEGV, and every other defect in status 70. So does an instruction that the
# simulator lacks, so its message must also name the defect.
foreach(expectation "none:0:^" "bounds:70:out of bounds" "host-pointer:70:host memory" "race:70:memory race"
        "deadlock:70:never arrive" "assertion:70:assertion failed" "dereference:139:^")
    string(REPLACE ":" ";" parts ${expectation})
    list(POP_FRONT parts defect status cause)
    add_test(NAME simulator-defect-${defect}
        COMMAND sh -c "said=$(\"$@\" 2>&1); test $? = ${status} && echo \"$said\" | grep '${cause}'" sh
        ${PROJECT_BINARY_DIR}/simulate $<TARGET_FILE:cudasim-defects> ${defect})
endforeach()
