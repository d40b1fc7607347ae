include(${PROJECT_SOURCE_DIR}/cmake/dependencies.cmake)
find_path(POWERSET_XXHASH_INCLUDE xxhash.h REQUIRED)

# The headers under src/, for the project's own targets only.
add_library(powerset_internal INTERFACE)
target_include_directories(powerset_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/src)
target_include_directories(powerset_internal SYSTEM INTERFACE ${POWERSET_XXHASH_INCLUDE})
target_compile_definitions(powerset_internal INTERFACE XXH_INLINE_ALL)
target_link_libraries(powerset_internal INTERFACE fmt::fmt ICU::uc hwy::hwy OpenMP::OpenMP_CXX)

add_library(powerset_core STATIC)
add_library(powerset::core ALIAS powerset_core)
powerset_sources(powerset_core src/*/*.cpp src/*/*/*.cpp)
include(${PROJECT_SOURCE_DIR}/cmake/variant_table.cmake)
powerset_variant_table(${CMAKE_CURRENT_SOURCE_DIR}/src/determinize/variants/variants.csv generated/variant_table.inc)
target_include_directories(powerset_core PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_include_directories(powerset_core PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(powerset_core PRIVATE $<BUILD_INTERFACE:powerset_internal>
  fmt::fmt hwy::hwy ICU::uc OpenMP::OpenMP_CXX pugixml::pugixml ZLIB::ZLIB ${CMAKE_DL_LIBS})
# It is loaded on its first use.
find_package(LibArchive REQUIRED)
target_include_directories(powerset_core SYSTEM PRIVATE ${LibArchive_INCLUDE_DIRS})
target_compile_definitions(powerset_core PRIVATE POWERSET_ARCHIVE_LIBRARY="${LibArchive_LIBRARIES}")
set_target_properties(powerset_core PROPERTIES EXPORT_NAME core POSITION_INDEPENDENT_CODE ON)
target_compile_options(powerset_core PRIVATE -fno-semantic-interposition)

# The headers alone, for a plugin: the program that loads it has the code.
add_library(powerset_variant INTERFACE)
add_library(powerset::variant ALIAS powerset_variant)
target_include_directories(powerset_variant INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(powerset_variant INTERFACE cxx_std_20)
set_target_properties(powerset_variant PROPERTIES EXPORT_NAME variant)

# Highway includes these files several times, and the last turns a warning off.
set_source_files_properties(src/subsets/encodings/sliced_kernel.cpp src/subsets/encodings/planes.cpp
                            src/automata/row_hashes.cpp src/minimize/tile_kernel.cpp
                            src/minimize/sliced_pruning.cpp src/words/word_list.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
