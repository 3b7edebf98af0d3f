# cmake --install, the package for find_package(pathwarp), and the .deb.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/pathwarp)
set(headers_left_out "")
if(PATHWARP_HAS_CUDA)
    # A copy of the CUDA runtime lets the CPU back end run where there is no toolkit. The toolkit's comes first.
    get_filename_component(runtime ${CUDA_cudart_LIBRARY} REALPATH)
    install(FILES ${runtime} DESTINATION ${CMAKE_INSTALL_LIBDIR}/pathwarp RENAME libcudart.so.${CUDAToolkit_VERSION_MAJOR})
    set_target_properties(pathwarp PROPERTIES INSTALL_RPATH "${CUDAToolkit_LIBRARY_DIR};$ORIGIN/pathwarp")
    # CMake would pad the built program's path with empty entries, which make the loader search the current folder.
    set_target_properties(pathwarp_command PROPERTIES BUILD_WITH_INSTALL_RPATH ON
        INSTALL_RPATH "${CUDAToolkit_LIBRARY_DIR};$ORIGIN/../${CMAKE_INSTALL_LIBDIR}/pathwarp")
else()
    set(headers_left_out PATTERN cuda.hpp EXCLUDE)
endif()

install(TARGETS pathwarp EXPORT pathwarp INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS pathwarp_command)
install(DIRECTORY include/pathwarp TYPE INCLUDE ${headers_left_out})
install(EXPORT pathwarp NAMESPACE pathwarp:: FILE pathwarp-targets.cmake DESTINATION ${package_folder})
file(CONFIGURE OUTPUT pathwarp-config.cmake @ONLY CONTENT [[
set(pathwarp_HAS_CUDA @PATHWARP_HAS_CUDA@)
include(${CMAKE_CURRENT_LIST_DIR}/pathwarp-targets.cmake)
]])
write_basic_package_version_file(pathwarp-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/pathwarp-config.cmake ${PROJECT_BINARY_DIR}/pathwarp-config-version.cmake
    DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
    set(CPACK_GENERATOR DEB)
    set(CPACK_PACKAGE_CONTACT "The pathwarp project")
    set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
    set(CPACK_DEBIAN_PACKAGE_SECTION math)
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
    set(CPACK_STRIP_FILES ON)
    include(CPack)
endif()
