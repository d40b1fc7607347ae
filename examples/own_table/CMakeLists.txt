cmake_minimum_required(VERSION 3.25)
project(own_table LANGUAGES CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(powerset REQUIRED)
find_path(CUCKOO_INCLUDE libcuckoo/cuckoohash_map.hh REQUIRED)

add_library(cuckoo MODULE cuckoo.cpp)
target_include_directories(cuckoo SYSTEM PRIVATE ${CUCKOO_INCLUDE})
target_link_libraries(cuckoo PRIVATE powerset::variant)
