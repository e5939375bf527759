#!/usr/bin/env bash
# Makes drive.wav: eight commands in synthetic voices, over synthetic road noise.
# Needs Debian's flite, espeak-ng and sox.
set -euo pipefail

out=$(dirname "${BASH_SOURCE[0]}")/drive.wav
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
format=(--rate 16000 --channels 1 --bits 16)
seconds=14

# One word every 1.6 s, from 1.2 s on.
parts=()
for take in go:slt left:rms right:slt up:en-gb down:slt yes:en-us no:slt stop:awb; do
  word=${take%:*} voice=${take#*:}
  if [[ $voice == en-* ]]; then
    espeak-ng -v "$voice" -w "$work/word.wav" "$word"
    lead=0.2 # As flite leaves.
  else
    flite -voice "$voice" -t "$word" -o "$work/word.wav"
    lead=0
  fi
  parts+=("$work/$word.wav")
  sox -R -V1 "$work/word.wav" "${format[@]}" "${parts[-1]}" norm -9 pad "$lead" 2 trim 0 1.6
done
sox -R "${parts[@]}" "$work/speech.wav" pad 1

# The road's rumble swells and fades with the speed; under it are the tyres' hiss and the engine's drone.
sox -R --null "${format[@]}" "$work/road.wav" synth "$seconds" brownnoise lowpass 400 tremolo 0.1 50 norm -10
sox -R --null "${format[@]}" "$work/tyres.wav" synth "$seconds" pinknoise lowpass 2500 norm -24
sox -R --null "${format[@]}" "$work/engine.wav" synth "$seconds" sawtooth 55-80 lowpass 300 norm -28
sox -R --combine mix -v 1 "$work/speech.wav" -v 1 "$work/road.wav" -v 1 "$work/tyres.wav" -v 1 "$work/engine.wav" "$out"
