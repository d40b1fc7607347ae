# A user's project. With -DPOWERSET_URL it fetches powerset; otherwise it finds an installed one.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(POWERSET_URL)
  include(FetchContent)
  FetchContent_Declare(powerset GIT_REPOSITORY ${POWERSET_URL} GIT_TAG ${POWERSET_TAG})
  FetchContent_MakeAvailable(powerset)
else()
  find_package(powerset 1.0 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE powerset::core powerset::generators)
