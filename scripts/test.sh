#!/usr/bin/env bash
# Installs, builds and runs the tests. Arguments go to CMake.
set -euo pipefail

# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
install_packages "${TEST_PACKAGES[@]}"
python=$(system_python)
build_preset release -DPOWERSET_TESTS=ON -DPOWERSET_PYTHON=ON -DPython_EXECUTABLE="$python" "$@"
ctest --preset release
# They run apart, since a child's peak memory starts at its parent's, and pandas is large.
for tests in tests/cli tests/python; do
  PYTHONPATH=$PWD/build/python "$python" -B -m pytest -q -rs -p no:cacheprovider "$tests"
done
