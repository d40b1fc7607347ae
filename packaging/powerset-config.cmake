# Defines powerset::core and powerset::generators, which are static and so bring their libraries, and
# powerset::variant, which is only the headers.
include(${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/powerset-targets.cmake)
