# One program for each parser. They share their code, and each finds its parser by its own name.
find_package(LibArchive REQUIRED)
add_library(powerset_fuzz OBJECT)
powerset_sources(powerset_fuzz parsers.cpp)
target_link_libraries(powerset_fuzz PUBLIC powerset_bench LibArchive::LibArchive)

file(GLOB seed_folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/seeds seeds/*)
foreach(parser ${seed_folders})
  add_executable(fuzz-${parser})
  target_link_libraries(fuzz-${parser} PRIVATE powerset_fuzz)
  target_link_options(fuzz-${parser} PRIVATE -fsanitize=fuzzer)
  # libFuzzer adds to the first folder that it is given.
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${parser})
  add_test(NAME Fuzz.${parser} COMMAND fuzz-${parser} -seed=1 -runs=3000 -max_len=600 -timeout=60
           ${parser} ${CMAKE_CURRENT_SOURCE_DIR}/seeds/${parser})
  set_tests_properties(Fuzz.${parser} PROPERTIES LABELS fuzz)
endforeach()
