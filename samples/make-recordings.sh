#!/usr/bin/env bash
# Makes drive.wav, for the built-in model, and car.wav, for car.gram: synthetic voices over synthetic road noise.
# Needs Debian's flite, espeak-ng and sox.
set -euo pipefail

samples=$(dirname "${BASH_SOURCE[0]}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
format=(--rate 16000 --channels 1 --bits 16)

# record FILE SECONDS STEP TEXT:VOICE...: one text every STEP seconds, from 1.2 s on.
record() {
  local out=$samples/$1 seconds=$2 step=$3 parts=() take text voice lead
  for take in "${@:4}"; do
    text=${take%:*} voice=${take#*:}
    if [[ $voice == en-* ]]; then
      espeak-ng -v "$voice" -w "$work/take.wav" "$text"
      lead=0.2 # As flite leaves.
    else
      flite -voice "$voice" -t "$text" -o "$work/take.wav"
      lead=0
    fi
    parts+=("$work/$text.wav")
    sox -R -V1 "$work/take.wav" "${format[@]}" "${parts[-1]}" norm -9 pad "$lead" "$step" trim 0 "$step"
  done
  sox -R "${parts[@]}" "$work/speech.wav" pad 1

  # The road's rumble swells and fades with the speed; under it are the tyres' hiss and the engine's drone.
  sox -R --null "${format[@]}" "$work/road.wav" synth "$seconds" brownnoise lowpass 400 tremolo 0.1 50 norm -10
  sox -R --null "${format[@]}" "$work/tyres.wav" synth "$seconds" pinknoise lowpass 2500 norm -24
  sox -R --null "${format[@]}" "$work/engine.wav" synth "$seconds" sawtooth 55-80 lowpass 300 norm -28
  sox -R --combine mix -v 1 "$work/speech.wav" -v 1 "$work/road.wav" \
    -v 1 "$work/tyres.wav" -v 1 "$work/engine.wav" "$out"
}

record drive.wav 14 1.6 go:slt left:rms right:slt up:en-gb down:slt yes:en-us no:slt stop:awb
record car.wav 15 3.4 "set the fan to three:slt" "open the left window:rms" "hey computer next song:slt" \
  "set the temperature to twenty one degrees:awb"
