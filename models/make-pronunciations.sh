#!/usr/bin/env bash
# Learns the built-in pronunciations, english.g2p, from the CMUdict of pocketsphinx-en-us. See README.md here.
set -euo pipefail

models=$(dirname "${BASH_SOURCE[0]}")
dotnet run --project "$models/../trainer" --configuration Release -- pronunciations \
  /usr/share/pocketsphinx/model/en-us/cmudict-en-us.dict --out "$models/english.g2p"
