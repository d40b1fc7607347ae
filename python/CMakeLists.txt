# The extension module, in a folder that can be put on PYTHONPATH. setup.py builds it through this file too.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)

set(package_folder ${CMAKE_CURRENT_BINARY_DIR}/powerset)
pybind11_add_module(powerset_python MODULE NO_EXTRAS)
powerset_sources(powerset_python src/*.cpp)
target_compile_definitions(powerset_python PRIVATE POWERSET_VERSION="${PROJECT_VERSION}")
target_link_libraries(powerset_python PRIVATE powerset::generators OpenMP::OpenMP_CXX)
# Another extension may hold another release of the library.
target_link_options(powerset_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(powerset_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package_folder})

file(MAKE_DIRECTORY ${package_folder})
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/powerset powerset/*)
list(REMOVE_ITEM entries __pycache__)
foreach(entry IN LISTS entries)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/powerset/${entry} ${package_folder}/${entry} SYMBOLIC)
endforeach()
