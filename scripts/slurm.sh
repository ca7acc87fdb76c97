#!/usr/bin/env bash
# Submits a run to Slurm: a job array with one task for each shard, then a job for the report.
#
#   scripts/slurm.sh 16 runs/full reproduce --profile full
#   scripts/slurm.sh 4 runs/mine run mine.toml
#
# The folder must be on a file system that all nodes share. Submit the same line again to resume.
#
#   KSHALLOW  the binary, which the nodes must reach too (default: kshallow, from PATH)
#   CPUS      the cores of each shard (default: 1)
#   SBATCH_PARTITION, SBATCH_TIMELIMIT, SBATCH_ACCOUNT and the like are read by sbatch itself.
set -euo pipefail

if [[ $# -lt 3 || ! $1 =~ ^[1-9][0-9]*$ || ! $3 =~ ^(reproduce|run)$ ]]; then
  echo "usage: $0 SHARDS FOLDER (reproduce | run EXPERIMENT.toml) [OPTION...]" >&2
  exit 2
fi
shards=$1
folder=$(realpath --canonicalize-missing -- "$2")
shift 2
if ! binary=$(command -v -- "${KSHALLOW:-kshallow}"); then
  echo "$0: there is no ${KSHALLOW:-kshallow}; install it, or set KSHALLOW" >&2
  exit 2
fi
binary=$(realpath -- "$binary")
mkdir -p "$folder/logs"
# In the name of a log, Slurm reads % as the start of a pattern.
logs=${folder//%/%%}/logs

# Each job's script comes on standard input, and the user's words reach it as arguments only.
array=$(
  sbatch --parsable --job-name=kshallow --array="0-$((shards - 1))" --cpus-per-task="${CPUS:-1}" \
    --output="$logs/shard-%a.log" --open-mode=append \
    /dev/stdin "$shards" "$binary" "$@" --out "$folder" <<'SHARD'
#!/bin/sh
shards=$1
shift
exec "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "$SLURM_CPUS_PER_TASK"
SHARD
)
array=${array%%;*}

# After any end of the shards, so that the report names those that are missing.
report=$(
  sbatch --parsable --job-name=kshallow-report --dependency="afterany:$array" \
    --output="$logs/report.log" /dev/stdin "$binary" report "$folder" <<'REPORT'
#!/bin/sh
exec "$@"
REPORT
)
echo "Job $array runs the shards, and job ${report%%;*} then writes $folder/index.html."
