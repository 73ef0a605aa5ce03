# Gives the target pacfec::pacfec and the function pacfec_add_table. See docs/c-build.md.
cmake_minimum_required(VERSION 3.18)

get_filename_component(root "${CMAKE_CURRENT_LIST_DIR}" DIRECTORY)
file(STRINGS "${root}/Cargo.toml" version REGEX "^version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(pacfec VERSION ${version} LANGUAGES C)

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
include(cmake/choose-target.cmake)
include(cmake/rust-target.cmake)
include(cmake/add-table.cmake)

set_property(GLOBAL PROPERTY PACFEC_SOURCE_DIR "${root}")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${root}/src/*" "${root}/capi/src/*")
set(settings "${CMAKE_CURRENT_BINARY_DIR}/settings.cmake")
foreach(profile small release)
  set(${profile} "${CMAKE_CURRENT_BINARY_DIR}/${profile}/pacfec${CMAKE_C_OUTPUT_EXTENSION}")
  add_custom_command(
    OUTPUT "${${profile}}"
    COMMAND "${CMAKE_COMMAND}" "-DSETTINGS=${settings}" -DPROFILE=${profile} "-DOBJECT=${${profile}}"
            -P "${CMAKE_CURRENT_LIST_DIR}/cmake/build-library.cmake"
    DEPENDS ${sources} "${root}/build.rs" "${root}/Cargo.toml" Cargo.toml Cargo.lock
            cmake/build-library.cmake "${settings}"
    COMMENT "Building pacfec"
    VERBATIM)
endforeach()

if(XCODE) # It cannot vary a target's sources with the configuration.
  add_library(pacfec STATIC "${release}")
else()
  add_library(pacfec STATIC "$<IF:$<CONFIG:MinSizeRel>,${small},${release}>")
endif()
add_library(pacfec::pacfec ALIAS pacfec)
set_target_properties(pacfec PROPERTIES LINKER_LANGUAGE C PUBLIC_HEADER include/pacfec.h)
target_include_directories(pacfec INTERFACE
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_LIST_DIR}/include>"
  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
pacfec_when_configured(pacfec_write_settings)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/pacfec")
install(TARGETS pacfec EXPORT pacfec-targets)
install(EXPORT pacfec-targets NAMESPACE pacfec:: DESTINATION "${package_dir}")
write_basic_package_version_file(pacfec-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/pacfec-config.cmake cmake/add-table.cmake
  "${CMAKE_CURRENT_BINARY_DIR}/pacfec-config-version.cmake" DESTINATION "${package_dir}")

# Relative to the file itself, so that `cmake --install --prefix` works.
file(RELATIVE_PATH to_include "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/pacfec.pc.in pacfec.pc @ONLY)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/pacfec.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
