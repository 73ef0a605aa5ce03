# Gives the target pacfec::pacfec and the function pacfec_add_table. See README.md.
cmake_minimum_required(VERSION 3.18)
project(pacfec VERSION @VERSION@ LANGUAGES C)

include(cmake/choose-target.cmake)
include(cmake/add-table.cmake)
set_property(GLOBAL PROPERTY PACFEC_TABLE_DIR "${CMAKE_CURRENT_LIST_DIR}/src/pacfec")

add_library(pacfec STATIC IMPORTED GLOBAL)
add_library(pacfec::pacfec ALIAS pacfec)
target_include_directories(pacfec INTERFACE "${CMAKE_CURRENT_LIST_DIR}/src")

function(pacfec_choose_library)
  set(bundle "${CMAKE_CURRENT_FUNCTION_LIST_DIR}")
  pacfec_choose_target(name story "${bundle}/src")
  if(NOT EXISTS "${bundle}/lib/${name}/libpacfec.a")
    file(GLOB names RELATIVE "${bundle}/lib" "${bundle}/lib/*")
    list(JOIN names ", " names)
    message(FATAL_ERROR "pacfec's bundle has no library for ${CMAKE_C_COMPILER} and its flags:\n${story}"
      "It has ${names}. Put -mcpu and -mfloat-abi, or -march and -mabi, in CMAKE_C_FLAGS; or set "
      "PACFEC_TARGET to one that your core can run; or build pacfec from source.")
  endif()
  set_property(TARGET pacfec PROPERTY IMPORTED_LOCATION "${bundle}/lib/${name}/libpacfec.a")
  message(STATUS "pacfec: library ${name}")
endfunction()
pacfec_when_configured(pacfec_choose_library)
