# Defines powerset::core and powerset::generators. They are static, so they bring their libraries.
include(${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/powerset-targets.cmake)
