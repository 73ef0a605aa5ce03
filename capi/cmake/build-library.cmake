# cmake -P: builds the library as one object, OBJECT, with PROFILE. The other inputs are in the file
# SETTINGS (see rust-target.cmake), or are given with -D as capi/bundle does.
cmake_minimum_required(VERSION 3.18)
if(SETTINGS)
  include("${SETTINGS}")
endif()
# The prices of the worst case hold for this profile.
if(RUST_TARGET MATCHES "-none")
  set(PROFILE small)
endif()

function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY "${CRATE}" RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    list(JOIN ARGN " " command)
    message(FATAL_ERROR "pacfec could not be built. This failed (${status}):\n  ${command}")
  endif()
endfunction()

# Encoded, since a path may hold spaces, and since this overrides every other source of flags.
separate_arguments(flags NATIVE_COMMAND "${RUSTFLAGS}")
string(ASCII 31 separator)
list(JOIN flags "${separator}" encoded)
run("${CMAKE_COMMAND}" -E env "RUSTC=${RUSTC}" "CARGO_ENCODED_RUSTFLAGS=${encoded}"
    "${CARGO}" rustc --lib --locked --profile ${PROFILE} --target ${RUST_TARGET} --target-dir "${CARGO_DIR}"
    "--features=${FEATURES}" -- --emit=obj --cfg object_only)

# Cargo's archive also holds Rust's own sqrt, memcpy and more, which would replace the C library's.
# The one object that link-time optimisation leaves defines only pacfec_*. Cargo keeps one for each
# set of flags, features and compiler; the archive names the current one.
set(built "${CARGO_DIR}/${RUST_TARGET}/${PROFILE}")
file(GLOB archive "${built}/libpacfec.a" "${built}/pacfec.lib")
file(STRINGS "${archive}" member REGEX "pacfec-[0-9a-f]+\\." LIMIT_COUNT 1)
string(REGEX MATCH "pacfec-[0-9a-f]+" stem "${member}")
set(object "${built}/deps/${stem}.o")
get_filename_component(folder "${OBJECT}" DIRECTORY)
file(MAKE_DIRECTORY "${folder}")

# Those prices also count Rust's routines for copying and dividing, and a C library's may be slower.
# So on bare metal the object takes private copies of the routines that it calls.
execute_process(COMMAND "${RUSTC}" ${flags} --print sysroot WORKING_DIRECTORY "${CRATE}"
  OUTPUT_VARIABLE sysroot OUTPUT_STRIP_TRAILING_WHITESPACE)
file(GLOB linkers "${sysroot}/lib/rustlib/*/bin/rust-lld*")
if(NOT RUST_TARGET MATCHES "-none")
  run("${CMAKE_COMMAND}" -E copy "${object}" "${OBJECT}")
elseif(NOT linkers OR NOT OBJCOPY)
  message(WARNING "pacfec found no rust-lld or no objcopy, so it will call your C library's memcpy "
    "and division. Its worst case holds only if they are as fast as Rust's.")
  run("${CMAKE_COMMAND}" -E copy "${object}" "${OBJECT}")
else()
  list(GET linkers 0 linker)
  file(STRINGS "${object}" sections REGEX "\\.pacfec_")
  string(REGEX MATCHALL "\\.pacfec_[a-z0-9_]+" exported "${sections}")
  list(TRANSFORM exported REPLACE "^\\." "--undefined=")
  run("${linker}" -flavor gnu --relocatable --unique --gc-sections ${exported}
      "${object}" "${archive}" -o "${OBJECT}.whole")
  # With the note, GNU ld warns of every newlib object that lacks one.
  run("${OBJCOPY}" --wildcard --keep-global-symbol=pacfec_* --strip-debug --remove-section=.llvm*
      --remove-section=.note.GNU-stack "${OBJECT}.whole" "${OBJECT}")
  file(REMOVE "${OBJECT}.whole")
endif()
