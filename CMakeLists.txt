cmake_minimum_required(VERSION 3.25)
project(powerset VERSION 1.0.0 LANGUAGES CXX
        DESCRIPTION "Parallel subset construction, and a harness that measures it")

option(POWERSET_PROGRAM "Build the powerset program" ${PROJECT_IS_TOP_LEVEL})
option(POWERSET_PEERS "Build the foma and OpenFst helpers where their libraries are found" ON)
option(POWERSET_MPI "Build the MPI variant where MPI is found" ON)
option(POWERSET_TESTS "Build the tests" OFF)
option(POWERSET_FUZZERS "Build the libFuzzer targets (needs clang)" OFF)
option(POWERSET_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
set(CMAKE_CXX_EXTENSIONS OFF)

include(GNUInstallDirs)
include(cmake/targets.cmake)

add_subdirectory(core)
add_subdirectory(generators)
