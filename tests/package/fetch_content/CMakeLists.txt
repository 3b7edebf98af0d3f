cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(pathwarp GIT_REPOSITORY ${PATHWARP_URL} GIT_TAG main)
FetchContent_MakeAvailable(pathwarp)

add_executable(coverage ../../../examples/coverage/main.cpp)
target_link_libraries(coverage PRIVATE pathwarp::pathwarp)
