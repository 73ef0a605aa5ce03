# Finds cargo and rustc, and writes the settings that build-library.cmake builds with.

set(PACFEC_RUST_TARGET "" CACHE STRING "The Rust target; by default from the C compiler and its flags")
set(PACFEC_RUSTFLAGS "" CACHE STRING "More flags for rustc")
set(PACFEC_CARGO_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
# An IDE often starts CMake without the shell's PATH.
find_program(PACFEC_CARGO cargo PATHS "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH)
get_filename_component(beside_cargo "${PACFEC_CARGO}" DIRECTORY)
find_program(PACFEC_RUSTC rustc HINTS "${beside_cargo}" NO_CMAKE_FIND_ROOT_PATH)
if(NOT PACFEC_CARGO OR NOT PACFEC_RUSTC)
  message(FATAL_ERROR "pacfec is written in Rust, and needs cargo and rustc: see https://rustup.rs. "
    "Its bundle needs neither: see docs/c-build.md.")
endif()

function(pacfec_ask_rustc answer)
  get_filename_component(capi "${CMAKE_CURRENT_FUNCTION_LIST_DIR}" DIRECTORY)
  separate_arguments(flags NATIVE_COMMAND "${PACFEC_RUSTFLAGS}")
  execute_process(COMMAND "${PACFEC_RUSTC}" ${flags} ${ARGN} WORKING_DIRECTORY "${capi}"
    OUTPUT_VARIABLE text ERROR_VARIABLE fault RESULT_VARIABLE status OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "pacfec could not ask ${PACFEC_RUSTC} about its targets: ${fault}")
  endif()
  set(${answer} "${text}" PARENT_SCOPE)
endfunction()

# What pacfec_target.h calls rustc's host, if targets.txt does not list that.
function(pacfec_name_of_other_host result)
  pacfec_ask_rustc(cfg --print cfg)
  if(cfg MATCHES "target_os=\"linux\"" AND cfg MATCHES "target_arch=\"(x86|x86_64|arm|aarch64)\"")
    set(${result} "" PARENT_SCOPE)
  elseif(cfg MATCHES "target_arch=\"(x86_64|aarch64)\"" OR cfg MATCHES "target_pointer_width=\"([0-9]+)\"")
    set(${result} other_${CMAKE_MATCH_1} PARENT_SCOPE)
  endif()
endfunction()

# Sets rust_target and rust_features.
function(pacfec_choose_rust_target capi)
  file(STRINGS "${capi}/cmake/targets.txt" table REGEX "^[a-z]")
  if(PACFEC_RUST_TARGET)
    # Armv8-M may lack the packed instructions, and its Rust target does not say.
    pacfec_wanted(names story "${capi}/include")
    list(FILTER names EXCLUDE REGEX "^m(4|33)(_hard)?$")
    set(rust_features "" PARENT_SCOPE)
    if(names STREQUAL "")
      set(rust_features arm-dsp PARENT_SCOPE)
    endif()
    set(rust_target "${PACFEC_RUST_TARGET}" PARENT_SCOPE)
    return()
  endif()

  pacfec_choose_target(name story "${capi}/include")
  pacfec_name_of_other_host(other_host)
  string(REPLACE "-musl" "-gnu" host_as_listed "${host}")
  set(features "")
  if(";${table};" MATCHES ";${name} ([^ ;]+) ?([^;]*);")
    set(target "${CMAKE_MATCH_1}")
    set(features "${CMAKE_MATCH_2}")
    if(target STREQUAL host_as_listed)
      set(target "${host}")
    endif()
  elseif(name STREQUAL other_host AND NOT CMAKE_CROSSCOMPILING)
    set(target "${host}")
  else()
    message(FATAL_ERROR "pacfec cannot tell the Rust target from ${CMAKE_C_COMPILER}:\n${story}"
      "Put -mcpu and -mfloat-abi in CMAKE_C_FLAGS; or set PACFEC_TARGET to a name in "
      "${capi}/cmake/targets.txt, or PACFEC_RUST_TARGET to one from `rustc --print target-list`.")
  endif()
  set(rust_target "${target}" PARENT_SCOPE)
  set(rust_features "${features}" PARENT_SCOPE)
endfunction()

function(pacfec_write_settings)
  get_property(capi TARGET pacfec PROPERTY SOURCE_DIR)
  get_property(folder TARGET pacfec PROPERTY BINARY_DIR)
  # This runs in the top directory, which may not see what a lower one has set.
  foreach(name PACFEC_CARGO PACFEC_CARGO_DIR PACFEC_RUSTC PACFEC_RUSTFLAGS PACFEC_RUST_TARGET CMAKE_C_COMPILER CMAKE_OBJCOPY)
    get_directory_property(${name} DIRECTORY "${capi}" DEFINITION ${name})
  endforeach()
  pacfec_ask_rustc(host --print host-tuple)
  pacfec_choose_rust_target("${capi}")

  pacfec_ask_rustc(libraries --print target-libdir --target "${rust_target}")
  file(GLOB core "${libraries}/libcore-*")
  if(NOT core)
    message(FATAL_ERROR "pacfec needs the Rust target ${rust_target}. Install it:\n"
      "  rustup target add ${rust_target}")
  endif()
  message(STATUS "pacfec: Rust target ${rust_target}")

  # The file is touched only when it changes, and the library depends on it.
  pacfec_ask_rustc(version --version)
  file(GENERATE OUTPUT "${folder}/settings.cmake" CONTENT "# ${version}
set(CRATE [==[${capi}]==])
set(CARGO [==[${PACFEC_CARGO}]==])
set(CARGO_DIR [==[${PACFEC_CARGO_DIR}]==])
set(RUSTC [==[${PACFEC_RUSTC}]==])
set(RUSTFLAGS [==[${PACFEC_RUSTFLAGS}]==])
set(RUST_TARGET [==[${rust_target}]==])
set(FEATURES [==[${rust_features}]==])
set(OBJCOPY [==[${CMAKE_OBJCOPY}]==])
")
endfunction()
