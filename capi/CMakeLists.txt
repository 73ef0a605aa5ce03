# Gives the target pacfec::pacfec and the function pacfec_add_table. See docs/c-api.md.
cmake_minimum_required(VERSION 3.18)

get_filename_component(root "${CMAKE_CURRENT_LIST_DIR}" DIRECTORY)
file(STRINGS "${root}/Cargo.toml" version REGEX "^version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(pacfec VERSION ${version} LANGUAGES C)

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
include(cmake/rust-target.cmake)
include(cmake/add-table.cmake)

set(PACFEC_CARGO_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set_property(GLOBAL PROPERTY PACFEC_SOURCE_DIR "${root}")

if(rust_target MATCHES "-none" OR CMAKE_BUILD_TYPE STREQUAL "MinSizeRel")
  set(profile small)
else()
  set(profile release)
endif()

# Cargo's archive also holds Rust's own memcpy, sqrt and more, which would replace the C library's.
# The one object that link-time optimisation leaves defines only pacfec_*, so that is archived.
set(built "${PACFEC_CARGO_DIR}/${rust_target}/${profile}/pacfec${CMAKE_C_OUTPUT_EXTENSION}")
set(object "${CMAKE_CURRENT_BINARY_DIR}/pacfec${CMAKE_C_OUTPUT_EXTENSION}")
file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${root}/src/*.rs" "${root}/capi/src/*.rs")
add_custom_command(
  OUTPUT "${object}"
  COMMAND "${CMAKE_COMMAND}" -E env "RUSTC=${PACFEC_RUSTC}" "RUSTFLAGS=${PACFEC_RUSTFLAGS}"
          "${PACFEC_CARGO}" rustc --lib --locked --profile ${profile} --target ${rust_target}
          --target-dir "${PACFEC_CARGO_DIR}" "--features=${rust_features}"
          -- "--emit=obj=${built}" --cfg object_only
  COMMAND "${CMAKE_COMMAND}" -E copy "${built}" "${object}"
  DEPENDS ${sources} "${root}/build.rs" "${root}/Cargo.toml" Cargo.toml Cargo.lock
  WORKING_DIRECTORY "${CMAKE_CURRENT_LIST_DIR}"
  COMMENT "Building pacfec for ${rust_target}"
  VERBATIM)

add_library(pacfec STATIC "${object}")
add_library(pacfec::pacfec ALIAS pacfec)
set_target_properties(pacfec PROPERTIES LINKER_LANGUAGE C PUBLIC_HEADER include/pacfec.h)
target_include_directories(pacfec INTERFACE
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_LIST_DIR}/include>"
  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")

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
