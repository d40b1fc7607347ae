#!/usr/bin/env bash
#SBATCH --job-name=powerset
#SBATCH --nodes=1 --ntasks=1 --exclusive --mem=0
#SBATCH --time=04:00:00
#SBATCH --requeue
# A whole sweep on one node, with its plots. Submit it from the checkout, in the environment that
# built it: sbatch scripts/slurm.sh [FLAGS OF bench]. A job that is run again goes on where it ended.
set -euo pipefail

cd "${SLURM_SUBMIT_DIR:-.}"
program=${POWERSET_PROGRAM:-build/powerset}
out=${POWERSET_OUT:-results/job-${SLURM_JOB_ID:?submit this with sbatch, or set POWERSET_OUT}}
(($# > 0)) || set -- --suite scaling --pin cores
# Some sites set it to 1, which would end the sweep there.
unset OMP_NUM_THREADS

status=0
if [[ -f $out/machine.json ]]; then
  "$program" bench "$@" --out "$out" --resume || status=$?
else
  "$program" bench "$@" --out "$out" || status=$?
fi
"$program" plot "$out" --format png,pdf
"$program" table "$out" --pivot speedup --format latex >"$out/speedup.tex"
exit "$status"
