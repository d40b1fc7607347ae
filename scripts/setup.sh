# shellcheck shell=bash
# Sourced by the other scripts: installs what is missing, and builds.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

BUILD_PACKAGES=(
  g++ cmake ninja-build
  libarchive-dev libboost-dev libfmt-dev libhwy-dev libicu-dev libpugixml-dev
  libxxhash-dev zlib1g-dev
  libbenchmark-dev libcxxopts-dev libhwloc-dev libspdlog-dev nlohmann-json3-dev
  libfoma-dev libfst-dev mona libopenmpi-dev openmpi-bin
  python3 python3-matplotlib wamerican-huge
)
PYTHON_PACKAGES=(pybind11-dev python3-dev python3-numpy)
# shellcheck disable=SC2034
TEST_PACKAGES=(
  "${PYTHON_PACKAGES[@]}" python3-pandas mypy
  libgtest-dev libgmock-dev librapidcheck-dev libre2-dev libpcre2-dev python3-pytest
  foma git graphviz libcuckoo-dev libfst-tools poppler-utils texlive-latex-base time
)

# shellcheck disable=SC2034
SANITIZER_PACKAGES=(clang-19 libclang-rt-19-dev libomp-19-dev llvm-19)
# shellcheck disable=SC2034
LINT_PACKAGES=(
  "${TEST_PACKAGES[@]}" "${SANITIZER_PACKAGES[@]}"
  clang-format-19 clang-tidy-19 flake8 mypy shellcheck
)
if [[ $(uname -m) == x86_64 ]]; then
  LINT_PACKAGES+=(libhyperscan-dev)
fi

# That of environment.yml. Many shells start in another one, which lacks our libraries.
is_in_conda_environment() { [[ -n ${CONDA_PREFIX:-} && -d $CONDA_PREFIX/include/hwy ]]; }

# Debian's packages belong to the system's Python, which need not be the first on PATH.
system_python() {
  if is_in_conda_environment; then
    echo "$CONDA_PREFIX/bin/python3"
  else
    command -v /usr/bin/python3 || command -v python3
  fi
}

# Installs the build's packages and the given ones.
install_packages() {
  local wanted=("${BUILD_PACKAGES[@]}" "$@") missing=() package
  if is_in_conda_environment; then
    return
  fi
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. Use environment.yml with conda, or the like of these:" >&2
    echo "  ${wanted[*]}" >&2
    return
  fi
  for package in "${wanted[@]}"; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  if ((${#missing[@]} == 0)); then
    return
  fi

  echo "Installing: ${missing[*]}" >&2
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q)
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo. Install them as root, or use environment.yml with conda." >&2
      exit 2
    fi
    apt=(sudo "${apt[@]}")
  fi
  "${apt[@]}" update >&2
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2
}

# Takes a preset's name, and options for CMake.
build_preset() {
  cmake --preset "$@" --log-level=WARNING >/dev/null
  # More jobs than cores only need more memory.
  cmake --build --preset "$1" --parallel "$(nproc)" >&2
}
