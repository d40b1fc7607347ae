find_path(POWERSET_BOOST_INCLUDE boost/version.hpp REQUIRED)

add_library(powerset_generators STATIC)
add_library(powerset::generators ALIAS powerset_generators)
powerset_sources(powerset_generators src/generators/*.cpp)
target_include_directories(powerset_generators
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE src)
target_link_libraries(powerset_generators PUBLIC powerset::core
  PRIVATE $<BUILD_INTERFACE:powerset_internal>)
target_include_directories(powerset_generators SYSTEM PRIVATE ${POWERSET_BOOST_INCLUDE})
set_target_properties(powerset_generators PROPERTIES EXPORT_NAME generators
                      POSITION_INDEPENDENT_CODE ON)
