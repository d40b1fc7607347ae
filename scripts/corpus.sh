#!/usr/bin/env bash
# Fetches the public automata that the suites name, at pinned commits, and checks their hashes.
# Usage: scripts/corpus.sh [FOLDER]. The default is $POWERSET_CORPUS, or else corpus in the checkout.
# POWERSET_MIRROR takes the place of https://github.com, and POWERSET_CORPUS_LIST that of the list.
set -euo pipefail

root=$(realpath "$(dirname "$0")/..")
folder=$(realpath -m "${1:-${POWERSET_CORPUS:-$root/corpus}}")
mirror=${POWERSET_MIRROR:-https://github.com}
list=${POWERSET_CORPUS_LIST:-$root/bench/corpus.txt}
mkdir -p "$folder"
scratch=$(mktemp -d "$folder/.fetching-XXXXXX")
trap 'rm -rf "$scratch"' EXIT
export GIT_TERMINAL_PROMPT=0 GIT_LITERAL_PATHSPECS=1
status=0

fail() {
  echo "corpus.sh: $1" >&2
  status=1
}

has_hash() { [[ $(gzip -cdf <"$1" | sha256sum) == "$2  -" ]]; }

# Takes a repository, a commit, and lines of the list.
fetch() {
  local repository=$1 commit=$2 clone hash name path line paths=()
  shift 2
  (($# > 0)) || return 0
  echo "Fetching $# files from $repository" >&2
  for line; do paths+=("${line#* * }"); done
  clone=$(mktemp -d -p "$scratch")
  git init -q "$clone"
  git -C "$clone" remote add origin "$mirror/$repository"
  # The repositories are large, so only the named files' contents are asked for.
  if ! git -C "$clone" fetch -q --depth 1 --filter=blob:none origin "$commit" ||
    ! git -C "$clone" -c core.autocrlf=false checkout -q "$commit" -- "${paths[@]}"; then
    fail "cannot get the files of $mirror/$repository at $commit"
    return
  fi
  for line; do
    read -r hash name path <<<"$line"
    if ! has_hash "$clone/$path" "$hash"; then
      fail "$path of $repository has another SHA-256 than $hash, and is left out"
      continue
    fi
    if [[ $name == *.gz ]]; then gzip -cdf | gzip -n; else cat; fi <"$clone/$path" >"$scratch/whole"
    mkdir -p "$(dirname "$folder/$name")"
    mv "$scratch/whole" "$folder/$name"
  done
}

source=("" "")
missing=()
while read -r -u 3 first second rest; do
  if [[ $first == from ]]; then
    fetch "${source[@]}" "${missing[@]}"
    source=("$second" "$rest")
    missing=()
  elif [[ -z $first || $first == '#'* ]]; then
    continue
  elif [[ ! -e $folder/$second ]]; then
    missing+=("$first $second $rest")
  elif ! has_hash "$folder/$second" "$first"; then
    fail "$folder/$second has another SHA-256 than $first; move it away to fetch it again"
  fi
done 3<"$list"
fetch "${source[@]}" "${missing[@]}"
((status != 0)) || echo "The corpus is in $folder"
exit "$status"
