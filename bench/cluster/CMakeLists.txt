# The MPI search, compiled against SimGrid's MPI. `scripts/measure.sh cluster` builds and runs it.
find_path(POWERSET_SIMGRID_INCLUDE smpi/smpi.h REQUIRED)
find_library(POWERSET_SIMGRID_LIBRARY simgrid REQUIRED)

add_library(powerset-cluster MODULE EXCLUDE_FROM_ALL)
powerset_sources(powerset-cluster main.cpp ${PROJECT_SOURCE_DIR}/distributed/src/distributed/*.cpp)
target_include_directories(powerset-cluster PRIVATE ${PROJECT_SOURCE_DIR}/distributed/src)
target_include_directories(powerset-cluster SYSTEM PRIVATE ${POWERSET_SIMGRID_INCLUDE}/smpi)
target_compile_definitions(powerset-cluster PRIVATE SMPI_NO_OVERRIDE_MALLOC)
target_link_libraries(powerset-cluster PRIVATE powerset::generators powerset_internal ${POWERSET_SIMGRID_LIBRARY})
# Each rank gets a copy of the module, and must use its own.
target_link_options(powerset-cluster PRIVATE LINKER:-Bsymbolic)
