#!/usr/bin/env bash
# Installs the last commit from a git URL and from its packaged crate, and runs each binary's
# `reproduce` and `check` in an empty folder. Arguments go to `reproduce`, such as `--only sheffer`.
set -euo pipefail

desk=$(mktemp -d)
trap 'rm -rf "$desk"' EXIT
git clone --quiet "$(dirname "$0")/.." "$desk/clone"
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$desk/target}
cd "$desk"

cargo install --locked --git "file://$desk/clone" --root from-git
cargo package --locked --no-verify --manifest-path clone/Cargo.toml --target-dir packaged
tar --extract --file packaged/package/kshallow-*.crate
cargo install --locked --path kshallow-*/ --root from-crate
rm -rf clone kshallow-*/

for root in from-git from-crate; do
  cd "$(mktemp -d -p "$desk")"
  "$desk/$root/bin/kshallow" reproduce "$@"
  test -s runs/*/index.html
  "$desk/$root/bin/kshallow" check
done
echo "Both installations work."
