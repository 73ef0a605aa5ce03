# Finds cargo and rustc, and sets rust_target and rust_features to suit the C compiler.

set(PACFEC_RUST_TARGET "" CACHE STRING "The Rust target; by default from the C compiler and its flags")
set(PACFEC_RUSTFLAGS "" CACHE STRING "More flags for rustc")
# An IDE often starts CMake without the shell's PATH.
find_program(PACFEC_CARGO cargo PATHS "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH)
get_filename_component(beside_cargo "${PACFEC_CARGO}" DIRECTORY)
find_program(PACFEC_RUSTC rustc HINTS "${beside_cargo}" NO_CMAKE_FIND_ROOT_PATH)
if(NOT PACFEC_CARGO OR NOT PACFEC_RUSTC)
  message(FATAL_ERROR "pacfec is written in Rust, and needs cargo and rustc: see https://rustup.rs")
endif()

function(pacfec_ask_rustc answer)
  separate_arguments(flags NATIVE_COMMAND "${PACFEC_RUSTFLAGS}")
  execute_process(COMMAND "${PACFEC_RUSTC}" ${flags} ${ARGN}
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    OUTPUT_VARIABLE text ERROR_VARIABLE fault RESULT_VARIABLE status OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "pacfec could not ask ${PACFEC_RUSTC} about its targets: ${fault}")
  endif()
  set(${answer} "${text}" PARENT_SCOPE)
endfunction()

function(pacfec_probe_compiler)
  # Firmware projects often name the core in add_compile_options, which try_compile does not see.
  get_directory_property(options COMPILE_OPTIONS)
  list(TRANSFORM options REPLACE "^SHELL:" "")
  list(FILTER options INCLUDE REGEX "^(-m|--target=)")
  list(FILTER options EXCLUDE REGEX ">")
  list(JOIN options " " options)
  # With -flto the object would hide its strings.
  string(REGEX REPLACE "-flto[^ ]*" "" CMAKE_C_FLAGS "${CMAKE_C_FLAGS} ${options}")
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  set(probe "${CMAKE_CURRENT_BINARY_DIR}/probe.bin")
  try_compile(PACFEC_PROBED "${CMAKE_CURRENT_BINARY_DIR}" "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/probe.c"
    COPY_FILE "${probe}" OUTPUT_VARIABLE log)
  if(NOT PACFEC_PROBED)
    message(FATAL_ERROR "pacfec could not run the C compiler:\n${log}")
  endif()
  file(STRINGS "${probe}" found REGEX "pacfec\\[.*\\]")
  string(REGEX MATCH "pacfec\\[([^,]*),([a-z-]*)\\]" found "${found}")
  set(rust_target "${CMAKE_MATCH_1}" PARENT_SCOPE)
  set(rust_features "${CMAKE_MATCH_2}" PARENT_SCOPE)
endfunction()

pacfec_probe_compiler()
pacfec_ask_rustc(host --print host-tuple)
string(REPLACE "-musl" "-gnu" host_as_probed "${host}")
if(PACFEC_RUST_TARGET)
  set(rust_target "${PACFEC_RUST_TARGET}")
elseif(rust_target STREQUAL host_as_probed OR (NOT rust_target AND NOT CMAKE_CROSSCOMPILING))
  set(rust_target "${host}")
elseif(NOT rust_target)
  message(FATAL_ERROR
    "pacfec cannot tell the Rust target from ${CMAKE_C_COMPILER} and its flags. Put -mcpu and "
    "-mfloat-abi in CMAKE_C_FLAGS, or in add_compile_options before pacfec is added; or set "
    "PACFEC_RUST_TARGET to one from `rustc --print target-list`.")
endif()

pacfec_ask_rustc(libraries --print target-libdir --target "${rust_target}")
file(GLOB core "${libraries}/libcore-*")
if(NOT core)
  message(FATAL_ERROR "pacfec needs the Rust target ${rust_target}. Install it:\n"
    "  rustup target add ${rust_target}")
endif()
message(STATUS "pacfec: Rust target ${rust_target}")
