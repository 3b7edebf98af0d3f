# Finds the libraries that pathwarp is built on, and gathers them in pathwarp_dependencies. One message names all that
# are missing, since pip shows only the end of a build's output.
add_library(pathwarp_dependencies INTERFACE)
set(pathwarp_missing "")

# The first argument is Debian's package, and the rest are for find_package.
macro(pathwarp_find_package debian_package name)
    find_package(${name} ${ARGN} QUIET)
    if(NOT ${name}_FOUND)
        list(APPEND pathwarp_missing ${debian_package})
    endif()
endmacro()

# For a library that ships no CMake package.
macro(pathwarp_use_library debian_package name header)
    find_path(PATHWARP_${name}_INCLUDE ${header})
    find_library(PATHWARP_${name}_LIBRARY NAMES ${name} ${ARGN})
    if(PATHWARP_${name}_INCLUDE AND PATHWARP_${name}_LIBRARY)
        target_include_directories(pathwarp_dependencies SYSTEM INTERFACE ${PATHWARP_${name}_INCLUDE})
        target_link_libraries(pathwarp_dependencies INTERFACE ${PATHWARP_${name}_LIBRARY})
    else()
        list(APPEND pathwarp_missing ${debian_package})
    endif()
endmacro()

pathwarp_find_package(libtbb-dev TBB)
pathwarp_find_package(libfmt-dev fmt)
pathwarp_find_package(nlohmann-json3-dev nlohmann_json 3.10)
pathwarp_find_package(libcli11-dev CLI11)
pathwarp_find_package(libeigen3-dev Eigen3 NO_MODULE)
find_package(Threads REQUIRED)
if(PATHWARP_PYTHON)
    pathwarp_find_package(python3-dev Python 3.10 COMPONENTS Interpreter Development.Module)
endif()

# The loader searches the libraries in this order, and most of the symbols that it binds are FLINT's and Arb's own.
pathwarp_use_library(libflint-dev flint flint/flint.h)
if(PATHWARP_flint_INCLUDE AND NOT EXISTS ${PATHWARP_flint_INCLUDE}/flint/acb_mat.h) # FLINT 3 includes Arb
    pathwarp_use_library(libflint-arb-dev flint-arb acb_mat.h arb)
endif()
pathwarp_use_library(libqd-dev qd qd/dd_real.h)
pathwarp_use_library(libmpfr-dev mpfr mpfr.h)
pathwarp_use_library(libgmp-dev gmpxx gmpxx.h)
pathwarp_use_library(libgmp-dev gmp gmp.h)

if(pathwarp_missing)
    list(REMOVE_DUPLICATES pathwarp_missing)
    list(JOIN pathwarp_missing " " packages)
    if(NOT PATHWARP_flint_INCLUDE)
        string(APPEND packages "\nDebian 12 and Ubuntu 22.04, whose FLINT is older than 3, also need libflint-arb-dev.")
    endif()
    message(FATAL_ERROR "pathwarp needs libraries that were not found. On Debian or Ubuntu:\n"
        "  sudo apt-get install ${packages}\n"
        "Elsewhere, install the same libraries with their headers, or add their prefix to CMAKE_PREFIX_PATH.")
endif()
target_link_libraries(pathwarp_dependencies INTERFACE
    TBB::tbb fmt::fmt nlohmann_json::nlohmann_json Eigen3::Eigen Threads::Threads ${CMAKE_DL_LIBS})
