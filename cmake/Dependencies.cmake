# Finds the libraries that pathwarp is built on, and gathers them in pathwarp_dependencies.
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(Threads REQUIRED)

add_library(pathwarp_dependencies INTERFACE)

# For a library that ships no CMake package.
function(pathwarp_use_library name header)
    find_path(PATHWARP_${name}_INCLUDE ${header} REQUIRED)
    find_library(PATHWARP_${name}_LIBRARY NAMES ${name} ${ARGN} REQUIRED)
    target_include_directories(pathwarp_dependencies SYSTEM INTERFACE ${PATHWARP_${name}_INCLUDE})
    target_link_libraries(pathwarp_dependencies INTERFACE ${PATHWARP_${name}_LIBRARY})
endfunction()

# The loader searches the libraries in this order, and most of the symbols that it binds are FLINT's and Arb's own.
pathwarp_use_library(flint flint/flint.h)
if(NOT EXISTS ${PATHWARP_flint_INCLUDE}/flint/acb_mat.h) # FLINT 3 includes Arb
    pathwarp_use_library(flint-arb acb_mat.h arb)
endif()
pathwarp_use_library(qd qd/dd_real.h)
pathwarp_use_library(mpfr mpfr.h)
pathwarp_use_library(gmpxx gmpxx.h)
pathwarp_use_library(gmp gmp.h)
target_link_libraries(pathwarp_dependencies INTERFACE
    TBB::tbb fmt::fmt nlohmann_json::nlohmann_json Eigen3::Eigen Threads::Threads ${CMAKE_DL_LIBS})
