find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_library(POWERSET_RE2_LIBRARY re2 REQUIRED)
find_library(POWERSET_PCRE2_LIBRARY pcre2-8 REQUIRED)

add_executable(powerset-tests)
if(POWERSET_PROGRAM)
  powerset_sources(powerset-tests support/main.cpp unit/*.cpp)
  target_link_libraries(powerset-tests PRIVATE powerset_bench ${POWERSET_RE2_LIBRARY} ${POWERSET_PCRE2_LIBRARY})
else()
  # The tests of the threads, which is all that ThreadSanitizer needs.
  powerset_sources(powerset-tests support/main.cpp unit/variants_test.cpp unit/sharing_test.cpp
                   unit/plan_test.cpp unit/minimize_test.cpp unit/inclusion_test.cpp unit/wide_sets_test.cpp
                   unit/cliffs_test.cpp unit/switches_test.cpp unit/slot_table_test.cpp unit/reduce_test.cpp
                   unit/shared_steps_test.cpp)
endif()
target_include_directories(powerset-tests PRIVATE .)
target_compile_definitions(powerset-tests PRIVATE POWERSET_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/samples")
target_link_libraries(powerset-tests PRIVATE powerset::generators powerset_internal GTest::gmock rapidcheck)
# The tests' own code need not be fast, and compiles in half the time so.
target_compile_options(powerset-tests PRIVATE -O1)

include(GoogleTest)
gtest_discover_tests(powerset-tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS unit TIMEOUT 600)

add_subdirectory(stress)
if(POWERSET_FUZZERS)
  add_subdirectory(fuzz)
endif()
