cmake_minimum_required(VERSION 3.22)
project(coverage LANGUAGES CXX)

find_package(pathwarp REQUIRED)
add_executable(coverage main.cpp)
target_link_libraries(coverage PRIVATE pathwarp::pathwarp)
