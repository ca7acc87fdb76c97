#!/usr/bin/env bash
# Prints the figures of docs/performance.md. Compare times only within one run.
#
#   scripts/figures.sh structures|trees|dimensions|samples|optimum
#
# KSHALLOW names the binary, and SEED the draw of the points.
set -euo pipefail
kshallow=$(realpath "${KSHALLOW:-target/release/kshallow}")
cd "$(mktemp -d)"
trap 'rm -r "$PWD"' EXIT

# family, d, n
generate() {
  printf '\n%s, d = %s, n = %s\n' "$@"
  "$kshallow" generate "$1" -d "$2" -n "$3" --seed "${SEED:-1}" -o points.csv 2>/dev/null
}

# A subcommand and its flags.
build() {
  local TIMEFORMAT="  $*: %2R s"
  time "$kshallow" "$1" points.csv "${@:2}" --threads 1 -o built.csv
}

# The structure's kind, and the referee's flags.
measure() {
  local TIMEFORMAT="    measured in %1R s"
  time "$kshallow" measure points.csv "--$1" built.csv "${@:2}" --threads 1 |
    sed -nE 's/^(crossing|discrepancy|best possible|additive error):/    &/p'
}

case ${1:-} in
  structures)
    for input in "cube 2" "sheets 2" "sphere 3" "lens 3" "cube 3" "sheets 3" "sphere 4" \
      "bands 3" "rings 3" "skew-lines 3" "log-uniform 3"; do
      generate "${input% *}" "${input#* }" 4096
      build matching && measure edges --prove
      build partition -k 16 && measure classes --prove
      build tree && measure edges --prove
      build tree --algorithm mst && measure edges --search
    done
    ;;
  trees)
    for input in "cube 2" "cube 3" "bands 3" "rings 3" "skew-lines 3" "log-uniform 3"; do
      generate "${input% *}" "${input#* }" 16384
      for algorithm in tuned welzl paper; do
        build tree --algorithm "$algorithm" && measure edges --search --effort 0.3
      done
    done
    ;;
  dimensions)
    for input in "cube 5" "cube 8" "lens 6"; do
      generate "${input% *}" "${input#* }" 4096
      for algorithm in tuned kd; do
        build partition -k 4 --algorithm "$algorithm" && measure classes --search
      done
    done
    ;;
  samples)
    for input in "cube 2" "sheets 2" "cube 3" "rings 3" "log-uniform 3"; do
      generate "${input% *}" "${input#* }" 4096
      for algorithm in tuned random; do
        build color --algorithm "$algorithm" && measure colors --search
        build approx --size 256 --search --algorithm "$algorithm" && measure sample -p 0.5 --search
      done
    done
    ;;
  optimum)
    for d in 2 3; do
      for n in 256 4096; do
        generate cube "$d" "$n"
        build tree && measure tree --search --optimum
        build matching && measure matching --search --optimum
        build partition -k 4 && measure classes --search --optimum
      done
    done
    ;;
  *)
    echo "usage: $0 structures|trees|dimensions|samples|optimum" >&2
    exit 2
    ;;
esac
