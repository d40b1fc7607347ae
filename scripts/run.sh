#!/usr/bin/env bash
# Installs, builds, runs the quick suite and plots it. Arguments go to `powerset bench`.
set -euo pipefail

caller=$PWD
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
program=$PWD/build/powerset
# shellcheck disable=SC2119
install_packages
build_preset release

# Paths in the arguments are the caller's.
cd "$caller"
table=$(mktemp)
trap 'rm -f "$table"' EXIT
status=0
"$program" bench "$@" >"$table" || status=$?
folder=$(sed -n 's/^Results: //p' "$table")
if [[ -n $folder ]]; then
  "$program" plot "$folder" >/dev/null
fi
cat "$table"
if [[ -n $folder ]]; then
  echo "Tables:  $folder/runs.csv, $folder/summary.csv"
  echo "Plots:   $folder/*.png, all in $folder/report.html"
fi
exit "$status"
