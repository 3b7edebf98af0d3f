# Sets PATHWARP_HAS_CUDA, and adds the CUDA back end or its stand-in to a target.
set(PATHWARP_HAS_CUDA OFF)
if(PATHWARP_CUDA)
    include(CheckLanguage)
    if(NOT CMAKE_CUDA_COMPILER AND NOT DEFINED ENV{CUDACXX})
        find_program(CMAKE_CUDA_COMPILER nvcc PATHS /usr/local/cuda/bin)
    endif()
    check_language(CUDA)
    if(CMAKE_CUDA_COMPILER)
        if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
            set(CMAKE_CUDA_ARCHITECTURES 75)
            set(pathwarp_chooses_architectures ON)
        endif()
        set(CMAKE_CUDA_RUNTIME_LIBRARY Shared)
        set(CMAKE_CUDA_VISIBILITY_PRESET hidden)
        enable_language(CUDA)
        # CMake before 3.25.2 does not know that nvcc has C++20.
        set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
        set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
        set(CMAKE_CUDA_STANDARD 20)
        # nvcc has C++20 from 12.0 on.
        if(CMAKE_CUDA_COMPILER_VERSION VERSION_GREATER_EQUAL 12.0)
            find_package(CUDAToolkit REQUIRED)
            set(PATHWARP_HAS_CUDA ON)
            # The simulator reads only the compression that toolkit 13 uses.
            if(PATHWARP_BUILD_TESTS AND CMAKE_CUDA_COMPILER_VERSION VERSION_LESS 13.0)
                string(APPEND CMAKE_CUDA_FLAGS " --no-compress")
            endif()
        else()
            message(WARNING "pathwarp is built without CUDA, since toolkit ${CMAKE_CUDA_COMPILER_VERSION} is older than 12.0")
        endif()
    endif()
    if(NOT PATHWARP_HAS_CUDA AND NOT PATHWARP_CUDA STREQUAL AUTO)
        message(FATAL_ERROR "PATHWARP_CUDA is on, but CUDA Toolkit 12.0 or newer was not found")
    endif()
endif()
message(STATUS "pathwarp: CUDA back end ${PATHWARP_HAS_CUDA}")

# Copies the headers that NVRTC needs into a source file, so that the library needs no files at run time.
function(pathwarp_embed_headers target)
    set(entries "")
    foreach(path IN LISTS ARGN)
        set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
        file(READ ${PROJECT_SOURCE_DIR}/${path} text)
        string(REGEX REPLACE "^src/" "" name ${path})
        string(APPEND entries "{\"${name}\", R\"pathwarp(${text})pathwarp\"},\n")
    endforeach()
    configure_file(cmake/embedded_headers.cpp.in generated/embedded_headers.cpp @ONLY)
    target_sources(${target} PRIVATE ${PROJECT_BINARY_DIR}/generated/embedded_headers.cpp)
endfunction()

# A driver that is older than the toolkit cannot finish its PTX, so each usual architecture gets machine code. That
# also runs on later minor versions, except on Jetson boards. One pass to PTX serves them all.
function(pathwarp_add_machine_code target)
    execute_process(COMMAND ${CMAKE_CUDA_COMPILER} --list-gpu-code OUTPUT_VARIABLE known)
    set(usual 80 90 100 120)
    if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
        list(APPEND usual 87 101 110)
    endif()
    foreach(architecture IN LISTS usual)
        if(known MATCHES "sm_${architecture}\n")
            target_compile_options(${target} PRIVATE
                $<$<COMPILE_LANGUAGE:CUDA>:--generate-code=arch=compute_75$<COMMA>code=sm_${architecture}>)
        endif()
    endforeach()
endfunction()

function(pathwarp_add_cuda_back_end target)
    if(NOT PATHWARP_HAS_CUDA)
        target_sources(${target} PRIVATE kernels/cuda/absent.cpp)
        return()
    endif()
    file(GLOB sources CONFIGURE_DEPENDS kernels/cuda/*.cpp kernels/cuda/*.cu src/device/*.cpp src/device/*.cu)
    list(FILTER sources EXCLUDE REGEX "/absent\\.cpp$")
    target_sources(${target} PRIVATE ${sources})
    list(FILTER sources EXCLUDE REGEX "\\.cu$")
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP cuda)
    target_link_libraries(${target} PUBLIC CUDA::cudart)
    if(pathwarp_chooses_architectures)
        pathwarp_add_machine_code(${target})
    endif()
    set_source_files_properties(kernels/cuda/runtime_compiler.cpp PROPERTIES COMPILE_DEFINITIONS
        "PATHWARP_NVRTC_NAME=\"libnvrtc.so.${CUDAToolkit_VERSION_MAJOR}\";PATHWARP_NVRTC_FOLDER=\"${CUDAToolkit_LIBRARY_DIR}\"")
    pathwarp_embed_headers(${target}
        src/slp/instruction.hpp kernels/arithmetic.hpp kernels/path_state.hpp kernels/path_queue.hpp
        kernels/linear_solve.hpp kernels/dense_solve.hpp kernels/sparse_solve.hpp
        kernels/predictor.hpp kernels/tracker.hpp kernels/solo_machine.hpp
        kernels/tracker_tuning.hpp kernels/cuda/thread_driver.hpp kernels/cuda/generated_store.hpp
        kernels/cuda/team_machine.hpp kernels/cuda/team_driver.hpp kernels/cuda/single.hpp
        kernels/cuda/time_slice.hpp)
endfunction()
