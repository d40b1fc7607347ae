#!/usr/bin/env bash
# Measures the studies behind the manual's figures into results/reference, and rewrites its tables.
# Usage: scripts/measure.sh [STUDY...]. All of them take about two hours on 2 cores.
# scripts/corpus.sh fetches their public inputs. A workload whose file is missing is skipped.
# The study `cluster` needs SimGrid, and runs only if it is named.
set -euo pipefail

# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
install_packages
build_preset release
# So that the stored command lines name the peers without a path.
PATH=$PWD/build:$PATH

words=dictionary:file=/usr/share/dict/american-english-huge
corpus=$(realpath -m "${POWERSET_CORPUS:-corpus}")
brief=(--warmups 0 --ceiling no)
cold=("${brief[@]}" --warm-below 0 --min-time 0)
# It gives a peer's malloc the bounds that the library brings about for itself.
kept_heap=(env GLIBC_TUNABLES=glibc.malloc.mmap_threshold=4194304:glibc.malloc.trim_threshold=8388608)

# The smallest of sweeps, for its machine.json.
describe_machine() {
  build/powerset bench --overwrite --out "$1" blowup:n=1 --variants sequential --repetitions 1
  rm "$1"/*.csv
}

# Sweeps suites of bench/studies beside their generated files, in memory.
# Takes the study, the suites' names with commas, and flags.
sweep_generated() {
  local files suite
  files=$(mktemp -d -p /dev/shm)
  cp bench/studies/*.suite "$files"
  if [[ $1 != tracks ]]; then
    env -C "$files" "$(system_python)" -B "$PWD/bench/studies/inputs.py" "$1" "$corpus"
  fi
  for suite in ${2//,/ }; do
    TMPDIR=$files build/powerset bench --overwrite --out "results/reference/studies/$suite" \
      --suite "$files/$suite.suite" --min-time 0 "${brief[@]}" "${@:3}"
    rm -f "results/reference/studies/$suite/layers.csv"
  done
  rm -r "$files"
}

# Runs a script of bench/studies $runs times, or else five. It prints lines of JSON.
time_in_python() {
  install_packages "${PYTHON_PACKAGES[@]}"
  build_preset release -DPOWERSET_PYTHON=ON -DPython_EXECUTABLE="$(system_python)"
  for _ in $(seq "${runs:-5}"); do
    PYTHONPATH=build/python "$(system_python)" -B "bench/studies/$1" "${@:2}"
  done
}

measure() {
  local out=results/reference/studies/$1
  local bench=(build/powerset bench --overwrite --out "$out")
  case $1 in
    quick)
      build/powerset bench --overwrite --out results/reference
      build/powerset plot results/reference
      ;;
    tutorial)
      install_packages graphviz
      local folder
      folder=$(mktemp -d)
      sed -n 's/^\$ //p' docs/tutorial.md | env -C "$folder" bash -e
      cp "$folder"/*.png "$folder/three/speedup.png" docs/pictures
      rm -r "$folder"
      ;;
    verdicts)
      # Two of the curves are the same variant under other names, and the third is slowed down.
      "${bench[@]}" blowup:n=15..18 'regex:(a|b)*a(a|b){16}' tabakov-vardi:states=100,seed=1..5 \
        "$words,count=10000,20000" density:states=300,symbols=10,p=0.02,seed=1..4 \
        random-regex:leaves=1000,symbols=4,seed=1..4 \
        --variants auto,auto+delay=0,auto+delay=0%,auto+delay=15% --threads 1,2 --repetitions 30 \
        --min-time 0.01 "${brief[@]}"
      ;;
    model)
      local checked=(--threads 2 --simulate 2 --ceiling no --warmups 0)
      local fast=layered-hashed,sharded,concurrent,relay,pipelined,auto
      build/powerset bench --overwrite --out "$out-quick" --suite quick "${checked[@]}" \
        --variants "layered,$fast" --repetitions 6 --timeout 1.5
      build/powerset bench --overwrite --out "$out-wide" --suite wide "${checked[@]}" \
        --variants "$fast" --repetitions 4 --cell-budget 4 --warm-below 0
      rm -f "$out"-*/layers.csv
      ;;
    simulated)
      local modelled=(--overwrite --suite scaling --size-for-cores 4 --variants auto --threads 2
        --simulate 64 --repetitions 3 "${brief[@]}")
      build/powerset bench "${modelled[@]}" --out "$out" --latency 100 --bandwidth 200
      build/powerset bench "${modelled[@]}" --out "$out-slow" --latency 300 --bandwidth 100
      rm -f "$out"-*/layers.csv
      ;;
    racing)
      "${bench[@]}" --suite bench/studies/racing.suite --variants auto \
        --threads 1 --simulate 8,64 --latency 100 --repetitions 1 --rerun no "${cold[@]}"
      ;;
    crossover)
      "${bench[@]}" blowup:n=21 'regex:[a-h]*a[a-h]{18}|abcdefgh' --variants relay,pipelined \
        --threads 2 --simulate 2,3,4,8 --latency 100 --bandwidth none --repetitions 5 "${brief[@]}"
      ;;
    commands)
      install_packages wamerican-insane
      local files source sources=(blowup:n=22 "${words/huge/insane}")
      files=$(mktemp -d -p /dev/shm)
      build/powerset generate "${sources[1]}" -o "$files/dictionary.mata"
      build/powerset generate density:states=600 -o "$files/density.mata"
      {
        printf '[blowup]\nsource = %s\n[dictionary]\nsource = %s\n' "${sources[@]}"
        for source in dictionary.mata density.mata "\$POWERSET_CORPUS/snort-sql.mata"; do
          printf '[%s]\nsource = %s\n' "${source#*/}" "$source"
        done
      } >"$files/commands.suite"
      TMPDIR=$files "${bench[@]}" --suite "$files/commands.suite" --task command --variants auto \
        --threads 1,2 --repetitions 8 --warmups 0 --warm-below 5 --min-time 0
      rm -r "$files"
      ;;
    cluster)
      install_packages libsimgrid-dev
      build_preset release -DPOWERSET_SIMGRID=ON
      cmake --build build --target powerset-cluster >&2
      describe_machine "$out"
      local size ranks
      echo source,ranks,dfa_states,fingerprint,rounds,search_seconds,numbering_seconds >"$out/simulated-ranks.csv"
      for size in 22 24 22 24 22 24; do
        for ranks in 1 4 16 64; do
          printf 'blowup:n=%d,' "$size"
          smpirun -np "$ranks" -platform bench/cluster/platform.xml --cfg=smpi/host-speed:1Gf \
            --cfg=network/model:CM02 --cfg=smpi/cpu-threshold:0 --log=root.thres:warning \
            build/bench/cluster/libpowerset-cluster.so "blowup:n=$size"
        done
      done >>"$out/simulated-ranks.csv"
      ;;
    wide) "${bench[@]}" --suite wide --variants sharded,auto --threads 2 --repetitions 6 ;;
    two-threads) "${bench[@]}" --suite full --variants auto --threads 2 --repetitions 10 "${brief[@]}" ;;
    sizes) "${bench[@]}" blowup:n=10..22+2 --variants auto --threads 2 --repetitions 20 "${brief[@]}" ;;
    peers)
      "${kept_heap[@]}" "${bench[@]}" --suite full --variants foma --repetitions 4 --timeout 30 \
        "${brief[@]}"
      ;;
    everyday-kept-heap) "${kept_heap[@]}" "${bench[@]}" --suite everyday --repetitions 3 ;;
    everyday)
      "${bench[@]}" --suite everyday --repetitions 3
      build/powerset plot "$out"
      find "$out" \( -name '*.png' -o -name '*.svg' -o -name '*.html' \) ! -name ratios.png -delete
      ;;
    openfst) "${bench[@]}" --suite full --variants openfst --repetitions 1 --timeout 3 "${brief[@]}" ;;
    minimize) "${bench[@]}" --suite minimize --variants foma --repetitions 1 "${cold[@]}" ;;
    refining) "${bench[@]}" --suite refining --threads 1,2 --repetitions 7 "${cold[@]}" ;;
    memory) "${bench[@]}" --suite memory --repetitions 1 "${cold[@]}" ;;
    hard) "${bench[@]}" --suite hard --threads 2 ;;
    factors) "${bench[@]}" --suite factors --threads 2 ;;
    inclusion) "${bench[@]}" --suite inclusion --repetitions 6 --warmups 0 ;;
    patterns) "${bench[@]}" --suite patterns --threads 2 --repetitions 4 ;;
    layering) "${bench[@]}" --suite layering --repetitions 4 --min-time 0.02 "${brief[@]}" ;;
    ablation)
      local curves=sequential setting narrowest
      narrowest=$(build/powerset switches | sed -n 's/^vectors=.*|//p')
      # The first curve changes nothing, and so shows the noise.
      for setting in twins=auto {copy,direct,one-word,classes,twins,folding}=no \
        {slicing,repeats,screening,ahead,huge-pages}=no {direct,twins,folding}=yes sets=bit-{sets,trees} \
        sets={masked,clustered,walked,patched}-lists rows={dense,sparse} hash={own,xxh3} "vectors=$narrowest"; do
        curves+=,sequential+$setting
      done
      local sweep=(--overwrite --variants "$curves" --max-memory 4G --warm-below 0 "${brief[@]}")
      build/powerset bench "${sweep[@]}" --out "$out-full" --suite full --repetitions 4 \
        --min-time 0.02 --timeout 8 --cell-budget 2
      build/powerset bench "${sweep[@]}" --out "$out-generated" --suite ablation --repetitions 4 \
        --min-time 0.02 --timeout 2 --cell-budget 2
      build/powerset bench "${sweep[@]}" --out "$out-everyday" --suite everyday --repetitions 2 \
        --min-time 0.003 --timeout 1
      rm "$out"-*/layers.csv
      ;;
    mpi)
      "${bench[@]}" blowup:n=23 tabakov-vardi:states=170,seed=4 --variants mpi --ranks 1,2 \
        --repetitions 6 "${cold[@]}"
      ;;
    own-table)
      install_packages libcuckoo-dev
      c++ -std=c++20 -O3 -DNDEBUG -shared -fPIC -Icore/include examples/own_table/cuckoo.cpp -o build/libcuckoo.so
      "${bench[@]}" --suite quick --variants sharded,concurrent,auto --threads 1,2 \
        --plugin cuckoo=build/libcuckoo.so --repetitions 6 --cell-budget 30 "${brief[@]}"
      ;;
    growth)
      sweep_generated growth growth --warm-below 0
      if [[ -e $corpus/patterns/user-agents.regex ]]; then
        runs=1 time_in_python giving_up.py "$corpus/patterns/user-agents.regex" >"$out/giving-up.jsonl"
      fi
      ;;
    mona) "${bench[@]}" --suite mona --threads 1,2 --repetitions 6 --warmups 0 --cell-budget 20 ;;
    rule-sets) sweep_generated rule-sets reports,audits --warm-below 0 ;;
    matching)
      install_packages libre2-dev libhyperscan-dev
      build_preset release
      cmake --build build --target powerset-re2-set powerset-hyperscan >&2
      sweep_generated rule-sets matching --warm-below 0 --peer "RE2=powerset-re2-set {file}"
      if [[ -e $corpus/patterns/user-agents.regex ]]; then
        sweep_generated rule-sets agents --warm-below 0 --peer "Hyperscan=powerset-hyperscan {file}"
      fi
      ;;
    tracks)
      sweep_generated tracks products --warm-below 0
      time_in_python proofs.py "$corpus/walnut" TR trib >results/reference/studies/products/proof.jsonl
      ;;
    variables)
      if [[ -d $corpus/mona ]]; then
        sweep_generated variables projections --peer-format mona \
          --peer "MONA=powerset-mona {file} {track} {output}"
      fi
      sweep_generated variables chains
      for size in 60 600; do
        time_in_python subset_chain.py "$size" >"results/reference/studies/chains/subsets-$size.jsonl"
      done
      ;;
    ltlf)
      if [[ -d $corpus/ltlf ]]; then
        describe_machine "$out"
        runs=3 time_in_python ltlf.py "$corpus"/ltlf/*.ltlf >"$out/translations.jsonl"
      fi
      ;;
    oversubscription)
      "${bench[@]}" blowup:n=22 --variants sharded,concurrent,auto --threads 2,8 --repetitions 4 \
        "${cold[@]}"
      ;;
    textbook) "${bench[@]}" blowup:n=19 --variants textbook --repetitions 4 "${cold[@]}" ;;
    micro)
      cmake --build build --target powerset-micro >&2
      describe_machine "$out"
      build/powerset-micro --benchmark_min_time=0.3 --benchmark_format=json \
        --benchmark_filter='-^(by_|preparing|restart|tiny_call)' |
        grep -vE '"(host_name|executable)"' >"$out/micro.json"
      ;;
    python)
      install_packages "${PYTHON_PACKAGES[@]}"
      build_preset release -DPOWERSET_PYTHON=ON -DPython_EXECUTABLE="$(system_python)"
      cmake --build build --target powerset-micro >&2
      describe_machine "$out"
      PYTHONPATH=build/python "$(system_python)" -B bench/micro/python_module.py build >"$out/python.json"
      ;;
    *)
      echo "There is no study $1." >&2
      exit 2
      ;;
  esac
}

studies=("$@")
if ((${#studies[@]} == 0)); then
  studies=(quick tutorial verdicts model simulated racing crossover commands wide two-threads sizes peers everyday everyday-kept-heap openfst minimize refining
    memory hard factors inclusion patterns layering ablation mpi own-table growth rule-sets matching tracks mona variables ltlf oversubscription textbook micro python)
fi
for study in "${studies[@]}"; do
  measure "$study"
  rm -f "results/reference/studies/$study/layers.csv"  # no figure needs it
done
"$(system_python)" -B scripts/figures.py
