#!/usr/bin/env bash
# Makes words.ul, the speech of `earshot bench`: half a second around each word of drive.wav, as raw 16 kHz µ-law.
# Needs Debian's sox.
set -euo pipefail

samples=$(dirname "${BASH_SOURCE[0]}")

# The fades keep the drive's own noise from starting and stopping with a click.
for start in 1.1 2.75 4.31 5.83 7.55 9.12 10.73 12.37; do
  sox -R --no-dither "$samples/drive.wav" --type ul - trim "$start" 0.5 fade 0.02 -0 0.02
done >"$samples/words.ul"
