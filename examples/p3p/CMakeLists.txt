cmake_minimum_required(VERSION 3.22)
set(CMAKE_CUDA_ARCHITECTURES 75 CACHE STRING "The GPUs to build for")
project(p3p LANGUAGES CXX CUDA)
set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20) # for CMake before 3.25.2

find_package(pathwarp REQUIRED)
add_executable(p3p main.cu)
set_target_properties(p3p PROPERTIES CUDA_STANDARD 20 CUDA_RUNTIME_LIBRARY Shared)
target_link_libraries(p3p PRIVATE pathwarp::pathwarp)
