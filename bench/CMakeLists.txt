add_library(pathwarp_families STATIC families.cpp deficient_families.cpp parametric_families.cpp
    ../examples/chicago/equations.cpp)
target_link_libraries(pathwarp_families PUBLIC pathwarp_core)
target_precompile_headers(pathwarp_families REUSE_FROM pathwarp_core)

add_executable(pathwarp-bench main.cpp process.cpp sheet.cpp systems.cpp parametric.cpp coverage.cpp samples.cpp
    components.cpp host_share.cpp)
pathwarp_add_for_each_isa(pathwarp-bench bench/peak_lanes.cpp -O2 -ffp-contract=fast)
target_link_libraries(pathwarp-bench PRIVATE pathwarp_api pathwarp_families CLI11::CLI11)
target_compile_definitions(pathwarp-bench PRIVATE PATHWARP_PEER_SCRIPTS="${CMAKE_CURRENT_SOURCE_DIR}")
# What it times is in the library.
target_compile_options(pathwarp-bench PRIVATE -O0)
add_dependencies(pathwarp-bench pathwarp_command)
