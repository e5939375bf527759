#!/usr/bin/env bash
# Repeats the experiment of Yao's tables 1.1 and 2.1 on the unpacked corpus. See docs/trackers.md.
set -euo pipefail

if [[ $# -ne 1 || ! -f $1/train/commands.tsv || ! -f $1/test/commands.tsv ]]; then
  echo "usage: ${0##*/} CORPUS    (a folder with train/commands.tsv and test/commands.tsv)" >&2
  exit 2
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
dotnet build "$(dirname "${BASH_SOURCE[0]}")/.." --configuration Release --output "$work/tool" >&2

# With no --noise and no --rooms, the model hears only the clips as they were recorded.
"$work/tool/earshot-model" train "$1/train/commands.tsv" --epochs 4 --out "$work/clean.earshot" >&2
"$work/tool/earshot-model" evaluate "$work/clean.earshot" "$1/test/commands.tsv" --synthetic chirp --snr 10 \
  --compensation mmse,model --tracker first-frames,proximal-search,particles,gated
