set(PACFEC_TOOL "" CACHE FILEPATH "The pacfec command; by default built from source, or else found")

# The command that runs `pacfec`, and the file that it depends on, if any.
function(pacfec_tool command_out file_out)
  get_property(source GLOBAL PROPERTY PACFEC_SOURCE_DIR)
  if(source AND NOT PACFEC_TOOL)
    # A firmware project's .cargo/config.toml may set a target and flags, which are not for the tool.
    pacfec_ask_rustc(host --print host-tuple)
    set(${command_out} "${CMAKE_COMMAND}" -E env "RUSTC=${PACFEC_RUSTC}" CARGO_ENCODED_RUSTFLAGS=
        "${PACFEC_CARGO}" run --quiet --locked --manifest-path "${source}/Cargo.toml" --target ${host}
        --target-dir "${PACFEC_CARGO_DIR}" --config profile.dev.opt-level=0 --bin pacfec -- PARENT_SCOPE)
    set(${file_out} "" PARENT_SCOPE)
    return()
  endif()

  set(tool "${PACFEC_TOOL}")
  if(NOT tool)
    find_program(PACFEC_INSTALLED_TOOL pacfec NO_CMAKE_FIND_ROOT_PATH)
    set(tool "${PACFEC_INSTALLED_TOOL}")
  endif()
  if(NOT tool)
    message(FATAL_ERROR "pacfec_add_table needs the pacfec command for this code. "
      "Install its wheel with pip, or set PACFEC_TOOL.")
  endif()
  set(${command_out} "${tool}" PARENT_SCOPE)
  if(NOT EXISTS "${tool}")
    set(tool "")
  endif()
  set(${file_out} "${tool}" PARENT_SCOPE)
endfunction()

# pacfec_add_table(TARGET HEADER CODE [OPTION...])
#
# Emits CODE, a code file or a built-in name, as HEADER for TARGET to include. Any further arguments
# go to `pacfec emit`.
function(pacfec_add_table target header code)
  get_filename_component(file "${code}" ABSOLUTE)
  if(code MATCHES "[./]" OR EXISTS "${file}")
    set(code "${file}")
  else()
    set(file "")
  endif()

  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}-tables")
  get_property(bundled GLOBAL PROPERTY PACFEC_TABLE_DIR)
  if(bundled AND NOT file AND ARGC EQUAL 3 AND EXISTS "${bundled}/${code}.h")
    set(file "${bundled}/${code}.h")
    set(tool_file "")
    set(write "${CMAKE_COMMAND}" -E copy "${file}")
  else()
    pacfec_tool(tool tool_file)
    set(write ${tool} emit "${code}" ${ARGN} --lang c --out)
  endif()

  get_filename_component(parent "${folder}/${header}" DIRECTORY)
  add_custom_command(
    OUTPUT "${folder}/${header}"
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${parent}"
    COMMAND ${write} "${folder}/${header}"
    DEPENDS ${file} ${tool_file}
    VERBATIM)
  # A target of its own, since TARGET may belong to another directory.
  string(MAKE_C_IDENTIFIER "${target}-${header}" emitter)
  add_custom_target(${emitter} DEPENDS "${folder}/${header}")
  add_dependencies(${target} ${emitter})
  target_include_directories(${target} PRIVATE "${folder}")
endfunction()
