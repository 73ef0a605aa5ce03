include("${CMAKE_CURRENT_LIST_DIR}/pacfec-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/add-table.cmake")
