add_library(powerset_distributed STATIC)
powerset_sources(powerset_distributed src/distributed/*.cpp)
target_include_directories(powerset_distributed PUBLIC src)
target_link_libraries(powerset_distributed PUBLIC powerset::core powerset_internal PRIVATE MPI::MPI_CXX)
