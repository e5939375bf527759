#!/usr/bin/env bash
# Trains the built-in Gaussians, commands.earshot, on the train split of the unpacked corpus. See README.md here.
set -euo pipefail

if [[ $# -ne 2 || ! -f $1/train/commands.tsv ]]; then
  echo "usage: ${0##*/} CORPUS WORK    (CORPUS: a folder with train/*.tsv, train/noise and train/rooms)" >&2
  exit 2
fi

models=$(dirname "${BASH_SOURCE[0]}")
"$models/gather-music.sh" "$2/music"
dotnet run --project "$models/../tools" --configuration Release -- train "$1/train/commands.tsv" \
  --other "$1/train/words.tsv" --other "$1/train/sentences.tsv" --other "$1/train/strings.tsv" \
  --noise "$1/train/noise" --rooms "$1/train/rooms" --talk "$1/train/sentences.tsv" --music "$2/music" \
  --epochs 40 --seed 1 --out "$models/commands.earshot" --master "$models/commands.master"
