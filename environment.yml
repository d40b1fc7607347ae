# Everything that scripts/run.sh and scripts/test.sh need, for a machine without root:
#   conda env create -f environment.yml && conda activate powerset
# conda-forge lacks foma, MONA and the word list, so whatever needs those is skipped.
name: powerset
channels:
  - conda-forge
  - nodefaults
dependencies:
  - cxx-compiler
  - cmake>=3.25
  - ninja
  - git
  - benchmark
  - cxxopts
  - fmt
  - icu
  - libarchive
  - libboost-headers
  - libhwloc
  - libhwy
  - nlohmann_json
  - openmpi
  - pugixml
  - spdlog>=1.12  # earlier ones bring a copy of fmt, which clashes with the real one
  - xxhash
  - zlib
  - python>=3.11
  - matplotlib-base
  # For the tests.
  - gmock
  - gtest
  - mypy
  - numpy
  - pandas
  - pcre2
  - pybind11
  - pytest
  - rapidcheck
  - re2
  - time
