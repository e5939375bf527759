#!/usr/bin/env bash
# Learns the built-in bridge, en-us.bridge, from the train split of the unpacked corpus. See README.md here.
set -euo pipefail

if [[ $# -ne 1 || ! -f $1/train/sentences.tsv ]]; then
  echo "usage: ${0##*/} CORPUS    (a folder with train/*.tsv, train/noise and train/rooms)" >&2
  exit 2
fi

models=$(dirname "${BASH_SOURCE[0]}")
dotnet run --project "$models/../tools" --configuration Release -- bridge \
  "$1"/train/{sentences,strings,commands,words}.tsv \
  --noise "$1/train/noise" --rooms "$1/train/rooms" --epochs 30 --seed 1 --out "$models/en-us.bridge"
