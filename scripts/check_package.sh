#!/usr/bin/env bash
# Builds the committed tree from a clone, deletes the clone, and uses what is left: an installed
# prefix, the .deb and the Python package. Also builds tests/consumer through find_package and
# FetchContent, and sweeps the examples.
# With --install, the .deb is really installed and purged again, which needs root.
set -euo pipefail

# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
install_packages git libcuckoo-dev dpkg-dev file "${PYTHON_PACKAGES[@]}" python3-pip python3-setuptools \
  python3-venv python3-wheel mypy
repository=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

use_program() {
  "$1" bench --suite quick --variants sharded --repetitions 1 --warmups 0 --out out --overwrite >/dev/null
  "$1" plot out | grep report.html
  "$1" bench blowup:n=8 --variants foma,openfst,mpi --ranks 2 --repetitions 1 --out out --overwrite
}

build_consumer() {
  rm -rf consumer
  cmake -S "$repository/tests/consumer" -B consumer -G Ninja "$@" >/dev/null
  cmake --build consumer --parallel "$(nproc)" >/dev/null
  [[ $(consumer/consumer) == "5 states, 4 when minimal" ]]
}

# A variant of one's own needs nothing but the installation, which also has the examples.
use_plugin() {
  cmake -S "$1/share/doc/powerset/examples/$2" -B "$2" -G Ninja -DCMAKE_PREFIX_PATH="$1" >/dev/null
  cmake --build "$2" >/dev/null
  "$1/bin/powerset" bench blowup:n=14 'regex:(a|b)*abb' --variants auto --threads 1,2 --repetitions 1 \
    --plugin "$3=$2/lib$3.so" --out "swept-$3" --table full | grep "$3"
}

pip() { "$scratch/venv/bin/python" -m pip -q "$1" --no-build-isolation --no-index "${@:2}"; }

use_module() {
  cat >use.py <<'END'
import powerset

assert "/venv/" in powerset.__file__
assert powerset.minimize(powerset.compile("(a|b)*abb")).table().shape == (4, 2)
assert powerset.read_results("out")[0]["dfa_states"] == 256
END
  venv/bin/python use.py
  mypy --strict --python-executable venv/bin/python use.py
  venv/bin/python -m pip -q uninstall -y powerset
}

"$(system_python)" -m venv --system-site-packages --without-pip venv
git clone -q "file://$repository" clone
(
  cd clone
  build_preset release
  cmake --install build --prefix "$scratch/prefix" >/dev/null
  cpack --config build/CPackConfig.cmake -B "$scratch" >/dev/null
  pip install .
  pip wheel . --wheel-dir "$scratch"
  # A compiler that finds no headers stands in for a bare system.
  if CXX="c++ -nostdinc" pip wheel . 2>refusal; then exit 1; fi
  grep 'apt install .*pybind11-dev' refusal
)
rm -rf clone

use_program prefix/bin/powerset
build_consumer -DCMAKE_PREFIX_PATH="$scratch/prefix"
use_plugin "$scratch/prefix" own_variant striped
use_plugin "$scratch/prefix" own_table cuckoo
if ldd prefix/bin/powerset | grep -E 'libmpi|libfoma|libfst'; then
  echo "powerset itself must link neither MPI nor a peer" >&2
  exit 1
fi

use_module
pip install powerset-*.whl
use_module
# It compiles everything again, which is quicker without optimizing.
CMAKE_BUILD_TYPE=None pip install "git+file://$repository"
use_module

for package in libicu72 libopenmpi3 libfoma0 python3-matplotlib libhwy-dev; do
  dpkg-deb --field powerset_*.deb Depends | grep -qw "$package"
done
if [[ ${1:-} == --install ]]; then
  root=
  dpkg --install powerset_*.deb
  trap 'dpkg --purge powerset; rm -rf "$scratch"' EXIT
else
  root=$scratch/root
  dpkg-deb --extract powerset_*.deb "$root"
fi
use_program "$root/usr/bin/powerset"
build_consumer -DCMAKE_PREFIX_PATH="$root/usr"
dpkg-deb --contents powerset_*.deb | grep man1/powerset.1
# shellcheck source=packaging/powerset.bash
source "$root/usr/share/bash-completion/completions/powerset"
COMP_WORDS=("$root/usr/bin/powerset" determinize --max-s) COMP_CWORD=2
_powerset
[[ ${COMPREPLY[*]} == --max-states ]]

# As a subproject it must not ask for the program's libraries.
unwanted=()
for package in benchmark cxxopts spdlog nlohmann_json MPI GTest; do
  unwanted+=("-DCMAKE_DISABLE_FIND_PACKAGE_$package=ON")
done
build_consumer -DPOWERSET_URL="file://$repository" -DPOWERSET_TAG="$(git -C "$repository" rev-parse HEAD)" \
  -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=20 --no-warn-unused-cli "${unwanted[@]}"
echo "The package works."
