cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

# These reach every folder that is added later, and pathwarp must undo them.
add_compile_options(-Ofast -fassociative-math -ffinite-math-only)
# At -O3, GCC 12 gives a false warning inside fmt 9.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-stringop-overflow>)

include(FetchContent)
FetchContent_Declare(pathwarp GIT_REPOSITORY ${PATHWARP_URL} GIT_TAG main)
FetchContent_MakeAvailable(pathwarp)

add_executable(coverage ../../../examples/coverage/main.cpp)
target_link_libraries(coverage PRIVATE pathwarp::pathwarp)

add_executable(fast_math fast_math.cpp)
target_link_libraries(fast_math PRIVATE pathwarp::pathwarp)
