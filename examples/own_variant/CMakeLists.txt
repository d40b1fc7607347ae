cmake_minimum_required(VERSION 3.25)
project(own_variant LANGUAGES CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(powerset REQUIRED)
find_package(OpenMP REQUIRED)

add_library(striped MODULE striped.cpp)
target_link_libraries(striped PRIVATE powerset::variant OpenMP::OpenMP_CXX)
