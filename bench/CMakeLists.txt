add_library(pathwarp_families STATIC families.cpp)
target_link_libraries(pathwarp_families PUBLIC pathwarp_core)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/families\\.cpp$")
add_executable(pathwarp-bench ${sources})
target_link_libraries(pathwarp-bench PRIVATE pathwarp_families CLI11::CLI11)
add_dependencies(pathwarp-bench pathwarp_command)
