# A user's project. `run` copies it, with the programs, out of the checkout.
cmake_minimum_required(VERSION 3.18)
project(radio C)

add_compile_options(-std=c11 -O2 -Wall -Wextra -Wpedantic -Werror)
add_link_options(-Wl,--gc-sections)

if(ARCHIVE)
  include(FetchContent)
  FetchContent_Declare(pacfec URL "${ARCHIVE}" URL_HASH "SHA256=${ARCHIVE_HASH}" SOURCE_SUBDIR capi)
  FetchContent_MakeAvailable(pacfec)
elseif(FOLDER)
  add_subdirectory("${FOLDER}" pacfec)
else()
  find_package(pacfec 0.2 REQUIRED)
endif()

# The core's flags are on an interface target, as in Zephyr.
separate_arguments(CORE)
add_library(board INTERFACE)
target_compile_options(board INTERFACE ${CORE})
target_link_options(board INTERFACE ${CORE})
if(CMAKE_C_COMPILER MATCHES "arm-none-eabi")
  target_sources(board INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/board/cortex-m.c")
  target_link_options(board INTERFACE --specs=nano.specs --specs=rdimon.specs
    -T "${CMAKE_CURRENT_SOURCE_DIR}/board/cortex-m.ld")
elseif(CMAKE_CROSSCOMPILING) # QEMU's RISC-V board.
  target_link_options(board INTERFACE --oslib=semihost --crt0=semihost
    -Wl,--defsym=__flash=0x80000000,--defsym=__flash_size=0x100000
    -Wl,--defsym=__ram=0x80100000,--defsym=__ram_size=0x100000)
endif()

file(GLOB sources *.c)
foreach(source IN LISTS sources)
  get_filename_component(program "${source}" NAME_WE)
  add_executable(${program} "${source}")
  target_link_libraries(${program} PRIVATE board pacfec::pacfec m)
  pacfec_add_table(${program} link_512.h link-512-256-crc16)
endforeach()
pacfec_add_table(main link_table.h link.toml)

if(CMAKE_CROSSCOMPILING)
  target_compile_definitions(api PRIVATE TEST_MEMORY_BYTES=8192)
else()
  target_compile_definitions(api PRIVATE TEST_MEMORY_BYTES=3000000)
  target_compile_options(api PRIVATE -fsanitize=address)
  target_link_options(api PRIVATE -fsanitize=address)
endif()
