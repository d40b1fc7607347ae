# What all of the project's targets share.

# Adds every .cpp file that matches the globs, so a new file needs no line here.
function(powerset_sources target)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  target_sources(${target} PRIVATE ${sources})
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow
                         $<$<BOOL:${POWERSET_WERROR}>:-Werror>)
endfunction()
