find_package(cxxopts REQUIRED)
find_package(spdlog REQUIRED)

# The ordinary commands, which the MPI helper uses too. They do not see the harness.
add_library(powerset_cli STATIC)
powerset_sources(powerset_cli advice.cpp arguments.cpp command_limits.cpp common_flags.cpp console.cpp report.cpp commands/*.cpp)
target_include_directories(powerset_cli PUBLIC .)
target_link_libraries(powerset_cli PUBLIC powerset_app PRIVATE cxxopts::cxxopts spdlog::spdlog)

add_executable(powerset)
powerset_sources(powerset main.cpp harness/*.cpp)
target_link_libraries(powerset PRIVATE powerset_cli powerset_bench)
# A plugin calls the program's own copy of the library.
target_link_options(powerset PRIVATE "LINKER:--export-dynamic-symbol=_ZN8powerset*"
                                     "LINKER:--export-dynamic-symbol=_ZNK8powerset*")
install(TARGETS powerset)

if(TARGET powerset_distributed)
  add_executable(powerset-mpi)
  powerset_sources(powerset-mpi mpi/main.cpp)
  target_link_libraries(powerset-mpi PRIVATE powerset_cli powerset_bench powerset_distributed)
  install(TARGETS powerset-mpi DESTINATION ${POWERSET_HELPER_DIR})
endif()
