cmake_minimum_required(VERSION 3.22)
set(CMAKE_CUDA_ARCHITECTURES 75 CACHE STRING "The GPUs to build for")
project(chicago LANGUAGES CXX CUDA)
set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20) # for CMake before 3.25.2

find_package(pathwarp REQUIRED)
add_executable(chicago main.cu equations.cpp)
set_target_properties(chicago PROPERTIES CUDA_STANDARD 20 CUDA_RUNTIME_LIBRARY Shared)
target_link_libraries(chicago PRIVATE pathwarp::pathwarp)
