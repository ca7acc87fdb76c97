#!/usr/bin/env bash
# Replaces the published run in results/ with a finished one. The gate's baseline stays. KSHALLOW names the binary.
#
#   scripts/publish.sh runs/full
#
# To add the second batch of seeds, run the confirmed claims again and publish once more:
#
#   kshallow reproduce --profile full --seed 1 --only CLAIM,... --out runs/full/repeat
set -euo pipefail
run=${1:?usage: $0 RUN}
results=$(dirname "$0")/../results
limit=20000000

if [ -e "$run/journal.jsonl" ] || [ -e "$run/failures.csv" ] ||
  ! grep -q '"profile": "full"' "$run/manifest.json"; then
  echo "$run is not a full run that ended without failures" >&2
  exit 2
fi

# Beside results/, so that the report's link to the findings holds there.
staged=$(mktemp -d -p "$results/..")
trap 'rm -r "$staged"' EXIT
cp "$run"/{manifest.json,rows.csv*,timings.csv*} "$results/baseline.csv" "$staged"
if [ -d "$run/repeat" ]; then
  mkdir "$staged/repeat"
  cp "$run"/repeat/{manifest.json,rows.csv*} "$staged/repeat"
fi
find "$staged" \( -name rows.csv -o -name timings.csv \) -exec gzip -9n {} +
"${KSHALLOW:-target/release/kshallow}" report "$staged"

size=$(find "$staged" -type f -exec cat {} + | wc -c)
if [ "$size" -gt "$limit" ]; then
  echo "$run would take $size bytes, and the limit is $limit" >&2
  exit 2
fi
rm -rf "$results"/{plots,tables,repeat}
cp -r "$staged"/{.report-files,*} "$results"
echo "published $size bytes"
