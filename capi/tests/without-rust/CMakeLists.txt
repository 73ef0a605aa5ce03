cmake_minimum_required(VERSION 3.18)
project(radio C)

add_subdirectory(pacfec)
add_executable(radio radio.c cortex-m.c)
target_link_libraries(radio PRIVATE pacfec::pacfec)
pacfec_add_table(radio beacon.h beacon.toml)

set(core -mcpu=cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16)
target_compile_options(radio PRIVATE ${core} -O2 -Wall -Wextra -Werror)
target_link_options(radio PRIVATE ${core} --specs=nano.specs --specs=rdimon.specs
  -T "${CMAKE_CURRENT_SOURCE_DIR}/cortex-m.ld" -Wl,--gc-sections,--fatal-warnings)
