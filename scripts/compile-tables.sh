#!/usr/bin/env bash
# Reports a copy of a run again, and sets all its tables in an `article`. Fails if one does not compile or is too wide.
#
#   scripts/compile-tables.sh KSHALLOW RUN
set -euo pipefail
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
cp -R "$2/." "$copy"
"$1" report "$copy" >/dev/null 2>&1
cd "$copy"
tables=(tables/*.tex)
{
  printf '%s\n' '\documentclass{article}\usepackage{booktabs}\begin{document}'
  printf '\\input{%s}\\clearpage\n' "${tables[@]}"
  printf '%s\n' '\end{document}'
} >all.tex
if ! pdflatex -interaction=nonstopmode -halt-on-error all.tex >/dev/null || grep -q 'Overfull \\hbox' all.log; then
  grep -B3 -A2 -E '^!|Overfull \\hbox' all.log >&2
  exit 1
fi
echo "All ${#tables[@]} tables compile and fit."
