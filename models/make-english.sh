#!/usr/bin/env bash
# Trains the English network, english.master, on the train split of the gathered corpus, and quantises it.
# See README.md here. Run it again after an interruption: it goes on from the checkpoint in WORK.
set -euo pipefail

# shellcheck source=models/network-data.sh
source "$(dirname "${BASH_SOURCE[0]}")/network-data.sh"

# Spoken digits and letters are scarce.
train_network "$work"/{more-words,strings,strings}.tsv --steps 30000 --out "$models/english.master" "$@"
dotnet run --project "$models/../tools" --configuration Release -- \
  quantize "$models/english.master" --out "$models/english.acoustic"
