#!/usr/bin/env bash
# Installs, builds and runs the tests. Arguments go to CMake.
set -euo pipefail

# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
install_packages "${TEST_PACKAGES[@]}"
build_preset release -DPOWERSET_TESTS=ON "$@"
ctest --preset release
# Debian's packages belong to the system's Python, which need not be the first on PATH.
python=$(command -v /usr/bin/python3 || command -v python3)
"$python" -B -m pytest -q -rs -p no:cacheprovider tests/cli
