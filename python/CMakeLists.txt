# The Python package's compiled files: the module, the library that it is built on, and the command.
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
    OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

set(sources native/module.cpp native/jobs.cpp native/coverage.cpp native/solving.cpp native/components.cpp)
if(PATHWARP_HAS_CUDA)
    list(APPEND sources native/device.cpp native/device_memory.cpp)
endif()
# The package's name becomes a macro, in which clang-tidy would take a hyphen for a minus.
nanobind_add_module(pathwarp_python ${sources} BACKEND_MODULE nanobind_backend BACKEND_PYPI nanobind_backend
    NB_DOMAIN pathwarp NB_SUPPRESS_WARNINGS)
set_target_properties(pathwarp_python PROPERTIES OUTPUT_NAME _core)
# This gives it the public headers alone.
target_link_libraries(pathwarp_python PRIVATE pathwarp::pathwarp)
target_compile_definitions(pathwarp_python PRIVATE PATHWARP_VERSION="${PROJECT_VERSION}")
target_compile_options(pathwarp_python PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${PATHWARP_WERROR}>:-Werror>)

# The tests' own build has compiled the same sources with the same flags, which would take minutes to repeat.
set(PATHWARP_PREBUILT_CORE "" CACHE FILEPATH "For the tests: the libpathwarp_core.a of another build of this tree")
if(PATHWARP_PREBUILT_CORE)
    file(CONFIGURE OUTPUT empty.cpp CONTENT "")
    set_property(TARGET pathwarp_core PROPERTY SOURCES ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
    get_target_property(dependencies pathwarp_core INTERFACE_LINK_LIBRARIES)
    set_property(TARGET pathwarp_core PROPERTY INTERFACE_LINK_LIBRARIES ${PATHWARP_PREBUILT_CORE} ${dependencies})
endif()

# A wheel cannot hold the links that come with a version.
set_property(TARGET pathwarp PROPERTY VERSION)
set_property(TARGET pathwarp PROPERTY SOVERSION)
set(search_path $ORIGIN)
if(PATHWARP_HAS_CUDA)
    target_link_libraries(pathwarp_python PRIVATE CUDA::cudart)
    target_compile_definitions(pathwarp_python PRIVATE PATHWARP_HAS_CUDA)
    # NVIDIA's wheel puts NVRTC there.
    list(APPEND search_path $ORIGIN/../nvidia/cu${CUDAToolkit_VERSION_MAJOR}/lib)
endif()
set_target_properties(pathwarp_python pathwarp pathwarp_command PROPERTIES INSTALL_RPATH "${search_path}"
    INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS pathwarp_python pathwarp pathwarp_command DESTINATION pathwarp COMPONENT python)
install(FILES _pathwarp_command.py DESTINATION . COMPONENT python)
