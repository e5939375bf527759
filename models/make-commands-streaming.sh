#!/usr/bin/env bash
# Trains the built-in model's network, and compiles commands-streaming.earshot with it. See README.md here.
# Run it again after an interruption: it goes on from the checkpoint in WORK, which must not be make-english.sh's.
set -euo pipefail

# shellcheck source=models/network-data.sh
source "$(dirname "${BASH_SOURCE[0]}")/network-data.sh"

# The commands are heard 17 times as often as the rest, and other single words three or five times.
train_network "$work"/{commands,commands,commands,commands,words}.tsv{,,,} "$work"/{more-words,more-words}.tsv \
  --width 64 --blocks 6 --states 240 --steps 13000 --grammar "$models/commands.txt" \
  --out "$models/commands-streaming.master" "$@"
dotnet run --project "$models/../tools" --configuration Release -- compile "$models/commands.txt" \
  --acoustic "$models/commands-streaming.master" --out "$models/commands-streaming.earshot"
