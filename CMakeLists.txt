cmake_minimum_required(VERSION 3.22)
if(SKBUILD AND NOT CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX})
    find_program(pathwarp_compiler NAMES c++ g++ clang++)
    if(NOT pathwarp_compiler)
        message(FATAL_ERROR "pathwarp needs a C++20 compiler. On Debian or Ubuntu:\n  sudo apt-get install g++")
    endif()
endif()
project(pathwarp VERSION 0.1.0 DESCRIPTION "Every isolated solution of a polynomial system" LANGUAGES CXX)

set(PATHWARP_CUDA AUTO CACHE STRING "Build the CUDA back end: ON, OFF, or AUTO for wherever the toolkit is found")
set(PATHWARP_MPI AUTO CACHE STRING "Build the module for mpirun: ON, OFF, or AUTO for wherever MPI is found")
option(PATHWARP_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(PATHWARP_PYTHON "Build and install the Python package, and not the C++ one; pip sets this" OFF)
option(PATHWARP_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# A tracker without optimisation is of no use, whatever the build type of an enclosing project.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
if(NOT CMAKE_BUILD_TYPE)
    string(APPEND CMAKE_CXX_FLAGS " -O2")
endif()

include(cmake/Dependencies.cmake)
include(cmake/InstructionSets.cmake)
include(cmake/Cuda.cmake)
include(cmake/LateFlint.cmake)
include(cmake/StrictMath.cmake)

# What every target of the project is compiled with.
add_library(pathwarp_settings INTERFACE)
target_include_directories(pathwarp_settings INTERFACE include src .)
target_link_libraries(pathwarp_settings INTERFACE pathwarp_dependencies)
target_compile_definitions(pathwarp_settings INTERFACE PATHWARP_VERSION="${PROJECT_VERSION}")
pathwarp_use_strict_math(pathwarp_settings)
target_compile_options(pathwarp_settings INTERFACE
    $<$<COMPILE_LANGUAGE:CXX>:-Wall -Wextra -Wshadow>
    $<$<AND:$<COMPILE_LANGUAGE:CXX>,$<BOOL:${PATHWARP_WERROR}>>:-Werror>
    $<$<AND:$<COMPILE_LANGUAGE:CUDA>,$<BOOL:${PATHWARP_WERROR}>>:-Werror=all-warnings>)

file(GLOB core_sources CONFIGURE_DEPENDS
    src/runtime/*.cpp src/algebra/*.cpp src/slp/*.cpp kernels/cpu/*.cpp src/endgame/*.cpp src/certify/*.cpp src/count/*.cpp
    src/start/*.cpp src/track/*.cpp src/jobs/*.cpp src/roots/*.cpp src/solve/*.cpp src/family/*.cpp src/witness/*.cpp
    src/chain/*.cpp src/samples/*.cpp src/formula/*.cpp src/coverage/*.cpp src/io/*.cpp)
list(FILTER core_sources EXCLUDE REGEX "/(lanes|wide_lanes|lane_proof)\\.cpp$")
add_library(pathwarp_core STATIC ${core_sources})
target_link_libraries(pathwarp_core PUBLIC pathwarp_settings)
# A unity build joins the files of each folder.
set_target_properties(pathwarp_core PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS core_sources)
    get_filename_component(folder ${source} DIRECTORY)
    get_filename_component(folder ${folder} NAME)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
endforeach()
set(common_headers <algorithm> <chrono> <complex> <functional> <map> <memory> <mutex> <optional> <random> <set> <span>
    <unordered_map> <vector> <fmt/format.h> <gmpxx.h> <tbb/parallel_for.h> <tbb/task_arena.h>)
list(TRANSFORM common_headers REPLACE "<(.*)>" "$<$<COMPILE_LANGUAGE:CXX>:<\\1$<ANGLE-R>>")
target_precompile_headers(pathwarp_core PRIVATE ${common_headers})
pathwarp_add_for_each_isa(pathwarp_core kernels/cpu/lanes.cpp -ffp-contract=fast)
pathwarp_add_for_each_isa(pathwarp_core kernels/cpu/lanes.cpp -ffp-contract=fast -DPATHWARP_FLOATS)
pathwarp_add_for_each_isa(pathwarp_core kernels/cpu/wide_lanes.cpp)
pathwarp_add_for_each_isa(pathwarp_core kernels/cpu/lane_proof.cpp)
pathwarp_add_cuda_back_end(pathwarp_core)

# The public API. Its objects go into the shared library, which hides everything else, and into the tests.
file(GLOB api_sources CONFIGURE_DEPENDS src/api/*.cpp)
if(PATHWARP_HAS_CUDA)
    list(FILTER api_sources EXCLUDE REGEX "/cuda_absent\\.cpp$")
else()
    list(FILTER api_sources EXCLUDE REGEX "/cuda(_check)?\\.cpp$")
endif()
add_library(pathwarp_api OBJECT ${api_sources})
target_link_libraries(pathwarp_api PUBLIC pathwarp_core)
target_precompile_headers(pathwarp_api REUSE_FROM pathwarp_core)

add_library(pathwarp SHARED)
add_library(pathwarp::pathwarp ALIAS pathwarp)
target_link_libraries(pathwarp PRIVATE pathwarp_api)
# A program's own copies of the standard library's templates, which it may have built with -ffast-math, must not
# replace ours.
target_link_options(pathwarp PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined LINKER:-Bsymbolic-functions)
target_include_directories(pathwarp PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(pathwarp PUBLIC cxx_std_20)
set_target_properties(pathwarp PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR} LINKER_LANGUAGE CXX)

file(GLOB command_sources CONFIGURE_DEPENDS src/cli/*.cpp)
list(FILTER command_sources EXCLUDE REGEX "/late_flint\\.cpp$")
add_executable(pathwarp_command ${command_sources})
set_target_properties(pathwarp_command PROPERTIES OUTPUT_NAME pathwarp)
target_link_libraries(pathwarp_command PRIVATE pathwarp_api CLI11::CLI11)
# A wheel's libraries are renamed after linking, so a name that is looked up later would not find them.
if(NOT SKBUILD)
    pathwarp_load_flint_late(pathwarp_command)
endif()

include(cmake/Mpi.cmake)
if(PATHWARP_PYTHON)
    add_subdirectory(python)
else()
    include(cmake/Install.cmake)
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT SKBUILD)
    add_subdirectory(bench)
endif()
if(PATHWARP_BUILD_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
