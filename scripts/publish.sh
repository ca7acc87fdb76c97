#!/usr/bin/env bash
# Replaces the published run in results/ with a finished one. The gate's baseline stays.
#
#   scripts/publish.sh runs/full
set -euo pipefail
run=${1:?usage: $0 RUN}
results=$(dirname "$0")/../results
limit=10000000

if [ -e "$run/journal.jsonl" ] || [ -e "$run/failures.csv" ] ||
  ! grep -q '"profile": "full"' "$run/manifest.json"; then
  echo "$run is not a full run that ended without failures" >&2
  exit 2
fi

staged=$(mktemp -d)
trap 'rm -r "$staged"' EXIT
cp -r "$run"/{index.html,report.md,verdicts.json,manifest.json,plots,rows.csv,timings.csv} "$staged"
cp "$results/baseline.csv" "$staged"
gzip -9n "$staged"/{rows,timings}.csv

size=$(find "$staged" -type f -exec cat {} + | wc -c)
if [ "$size" -gt "$limit" ]; then
  echo "$run would take $size bytes, and the limit is $limit" >&2
  exit 2
fi
rm -rf "$results/plots"
cp -r "$staged"/. "$results"
echo "published $size bytes"
