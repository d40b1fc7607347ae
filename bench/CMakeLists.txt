find_package(benchmark REQUIRED)
find_path(POWERSET_HWLOC_INCLUDE hwloc.h REQUIRED)
find_library(POWERSET_HWLOC_LIBRARY hwloc REQUIRED)

add_library(powerset_bench STATIC)
powerset_sources(powerset_bench src/*/*.cpp)
target_include_directories(powerset_bench PUBLIC src)
target_include_directories(powerset_bench SYSTEM PRIVATE ${POWERSET_BOOST_INCLUDE}
                           ${POWERSET_HWLOC_INCLUDE})
target_link_libraries(powerset_bench PUBLIC powerset_app
                      PRIVATE benchmark::benchmark ${POWERSET_HWLOC_LIBRARY})

# The build folder finds its suites and the plot script as an installation does.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/powerset)
foreach(path bench/suites scripts/plot.py)
  cmake_path(GET path FILENAME name)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${path} ${PROJECT_BINARY_DIR}/share/powerset/${name} SYMBOLIC)
endforeach()

# Built on request: cmake --build build --target powerset-micro
add_executable(powerset-micro EXCLUDE_FROM_ALL)
powerset_sources(powerset-micro micro/*.cpp)
target_link_libraries(powerset-micro PRIVATE powerset_bench benchmark::benchmark_main)

if(POWERSET_SIMGRID)
  add_subdirectory(cluster)
endif()
if(POWERSET_PEERS)
  add_subdirectory(peers)
endif()
