find_package(nlohmann_json REQUIRED)

# The commit can change without CMake running again, so every build looks.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
add_custom_target(powerset_build_info
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
          "-DCOMPILER=${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
          "-DFLAGS=${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}}" -DTYPE=${CMAKE_BUILD_TYPE}
          -P ${PROJECT_SOURCE_DIR}/cmake/build_info.cmake
  BYPRODUCTS build_info.cpp VERBATIM)

add_library(powerset_app STATIC ${CMAKE_CURRENT_BINARY_DIR}/build_info.cpp)
powerset_sources(powerset_app src/app/*.cpp)
add_dependencies(powerset_app powerset_build_info)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/build_info.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(powerset_app PUBLIC src ${PROJECT_SOURCE_DIR}/generators/src)
target_link_libraries(powerset_app PUBLIC powerset::generators powerset_internal nlohmann_json::nlohmann_json
                      PRIVATE ${CMAKE_DL_LIBS})
file(RELATIVE_PATH data_from_bin /${CMAKE_INSTALL_BINDIR} /${POWERSET_DATA_DIR})
file(RELATIVE_PATH helpers_from_bin /${CMAKE_INSTALL_BINDIR} /${POWERSET_HELPER_DIR})
target_compile_definitions(powerset_app PRIVATE
  POWERSET_DATA_FROM_BIN="${data_from_bin}" POWERSET_HELPERS_FROM_BIN="${helpers_from_bin}")
