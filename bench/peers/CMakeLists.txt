# Each peer is a program of its own, so that powerset links none.
add_library(powerset_peer_main OBJECT EXCLUDE_FROM_ALL)
powerset_sources(powerset_peer_main peer_main.cpp)
target_link_libraries(powerset_peer_main PUBLIC powerset_bench)

function(powerset_peer name header library)
  find_path(POWERSET_${name}_INCLUDE ${header})
  find_library(POWERSET_${name}_LIBRARY ${library})
  if(NOT POWERSET_${name}_INCLUDE OR NOT POWERSET_${name}_LIBRARY)
    message(STATUS "No ${name}: that peer is left out")
    return()
  endif()
  add_executable(powerset-${name})
  powerset_sources(powerset-${name} ${name}.cpp)
  target_include_directories(powerset-${name} SYSTEM PRIVATE ${POWERSET_${name}_INCLUDE})
  if(name STREQUAL mona)
    # It has a main function of its own.
    target_link_libraries(powerset-mona PRIVATE powerset_bench ${POWERSET_mona_LIBRARY} monabdd monamem)
  else()
    target_link_libraries(powerset-${name} PRIVATE powerset_peer_main ${POWERSET_${name}_LIBRARY})
  endif()
  install(TARGETS powerset-${name} DESTINATION ${POWERSET_HELPER_DIR})
endfunction()

powerset_peer(foma fomalib.h foma)
powerset_peer(mona mona/dfa.h monadfa)
powerset_peer(openfst fst/vector-fst.h fst)
# OpenFst 1.7 does not compile as C++20, and has unused templates that clang 19 rejects.
set_source_files_properties(openfst.cpp PROPERTIES
  COMPILE_OPTIONS "-std=c++17;$<$<CXX_COMPILER_ID:Clang>:-fdelayed-template-parsing>"
  SKIP_UNITY_BUILD_INCLUSION ON)

# For the study rule-sets, and built on request.
function(powerset_matching_peer name source library)
  find_library(POWERSET_${name}_LIBRARY ${library})
  if(POWERSET_${name}_LIBRARY)
    add_executable(powerset-${name} EXCLUDE_FROM_ALL)
    powerset_sources(powerset-${name} ${source})
    target_link_libraries(powerset-${name} PRIVATE ${POWERSET_${name}_LIBRARY})
  endif()
endfunction()

powerset_matching_peer(re2-set re2_set.cpp re2)
powerset_matching_peer(hyperscan hyperscan.cpp hs)
