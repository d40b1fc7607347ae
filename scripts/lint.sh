#!/usr/bin/env bash
# Every formatter and linter, on all code. Warnings are errors.
set -euo pipefail

# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
install_packages "${LINT_PACKAGES[@]}"

git ls-files -z '*.cpp' '*.hpp' | xargs -0 clang-format-19 --dry-run --Werror
git ls-files -z '*.sh' '*.bash' .ci/run | xargs -0 shellcheck --external-sources
# Debian 12's fmt takes these, and later ones do not.
if git grep -nE 'fmt/core\.h|fmt::localtime' -- '*.cpp' '*.hpp' ||
  git grep -l 'fmt::join' -- '*.cpp' '*.hpp' | xargs -r grep -L 'fmt/ranges\.h' | grep .; then
  echo "Use fmt/format.h, fmt/ranges.h for fmt::join, and localtime_r." >&2
  exit 1
fi
flake8
mypy --strict --cache-dir=/dev/null scripts/*.py scripts/powerset_plot scripts/powerset_figures
mypy --strict --cache-dir=/dev/null setup.py python/powerset bench/micro/python_module.py
MYPYPATH=python mypy --strict --cache-dir=/dev/null bench/studies

# The lint preset joins each target's files into a few units, so headers are parsed only once.
cmake --preset lint -DPython_EXECUTABLE="$(system_python)" --log-level=WARNING >/dev/null
cmake --build build-lint --target powerset_build_info >/dev/null
run-clang-tidy-19 -quiet -p build-lint -j "$(nproc)" 2>&1 |
  { grep -vE '^(\[ *[0-9]+/|[0-9]+ warnings? generated|Running clang-tidy|$)' || true; }
clang-tidy-19 --quiet tests/consumer/main.cpp -- -std=c++20 -Icore/include -Igenerators/include
clang-tidy-19 --quiet bench/cluster/main.cpp -- -std=c++20 -Icore/include -Icore/src \
  -Igenerators/include -Idistributed/src
clang-tidy-19 --quiet examples/*/*.cpp -- -std=c++20 -fopenmp -Icore/include
echo "The linters found nothing."
