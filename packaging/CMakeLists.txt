# What `cmake --install` and `cpack` put where. Programs install themselves, beside their targets.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/powerset)
install(TARGETS powerset_core powerset_generators powerset_variant EXPORT powerset-targets)
install(EXPORT powerset-targets NAMESPACE powerset:: DESTINATION ${package_dir})
install(DIRECTORY ../core/include/ ../generators/include/ TYPE INCLUDE)
# Every later release keeps the interface.
write_basic_package_version_file(powerset-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES powerset-config.cmake ../cmake/dependencies.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/powerset-config-version.cmake DESTINATION ${package_dir})
install(FILES ../LICENSE TYPE DOC RENAME copyright)

if(POWERSET_PROGRAM)
  install(DIRECTORY ../bench/suites ../scripts/powerset_plot DESTINATION ${POWERSET_DATA_DIR}
          PATTERN __pycache__ EXCLUDE PATTERN variants.csv EXCLUDE)
  install(FILES ../core/src/determinize/variants/variants.csv DESTINATION ${POWERSET_DATA_DIR}/powerset_plot)
  install(PROGRAMS ../scripts/plot.py DESTINATION ${POWERSET_DATA_DIR})
  install(FILES powerset.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES powerset.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
          RENAME powerset)
  install(DIRECTORY ../docs/ ../examples TYPE DOC)
  install(FILES ../CHANGELOG.md TYPE DOC)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The powerset authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Turns NFAs into DFAs on threads or MPI ranks, and plots how that scales.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Beyond the shared libraries: what `plot`, the default suite and find_package(powerset) need.
set(depends python3 python3-matplotlib wamerican-huge
            libarchive-dev libfmt-dev libhwy-dev libicu-dev libpugixml-dev zlib1g-dev)
if(TARGET powerset-mpi)
  list(APPEND depends openmpi-bin)
endif()
list(JOIN depends ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
include(CPack)
