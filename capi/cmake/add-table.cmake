set(PACFEC_TOOL "" CACHE FILEPATH "The pacfec command; by default built from source, or else found")

# pacfec_add_table(TARGET HEADER CODE [OPTION...])
#
# Emits CODE, a code file or a built-in name, as HEADER for TARGET to include. Any further arguments
# go to `pacfec emit`.
function(pacfec_add_table target header code)
  get_property(source GLOBAL PROPERTY PACFEC_SOURCE_DIR)
  if(PACFEC_TOOL)
    set(tool "${PACFEC_TOOL}")
  elseif(source)
    set(tool "${CMAKE_COMMAND}" -E env "RUSTC=${PACFEC_RUSTC}"
        "${PACFEC_CARGO}" run --quiet --locked --manifest-path "${source}/Cargo.toml"
        --target-dir "${PACFEC_CARGO_DIR}" --config profile.dev.opt-level=0 --bin pacfec --)
  else()
    find_program(PACFEC_INSTALLED_TOOL pacfec REQUIRED)
    set(tool "${PACFEC_INSTALLED_TOOL}")
  endif()

  get_filename_component(file "${code}" ABSOLUTE)
  if(code MATCHES "[./]" OR EXISTS "${file}")
    set(code "${file}")
  else()
    set(file "")
  endif()

  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}-tables")
  get_filename_component(parent "${folder}/${header}" DIRECTORY)
  add_custom_command(
    OUTPUT "${folder}/${header}"
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${parent}"
    COMMAND ${tool} emit "${code}" ${ARGN} --lang c --out "${folder}/${header}"
    DEPENDS ${file}
    VERBATIM)
  # A target of its own, since TARGET may belong to another directory.
  string(MAKE_C_IDENTIFIER "${target}-${header}" emitter)
  add_custom_target(${emitter} DEPENDS "${folder}/${header}")
  add_dependencies(${target} ${emitter})
  target_include_directories(${target} PRIVATE "${folder}")
endfunction()
