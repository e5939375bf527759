#!/usr/bin/env bash
# Makes a folder of WAV files from the music of some of Debian's games, unless it is there. See README.md here.
set -euo pipefail

if [[ $# -ne 1 ]]; then
  echo "usage: ${0##*/} FOLDER" >&2
  exit 2
fi

music=(asc-music drascula-music fretsonfire-songs-muldjord fretsonfire-songs-sectoid hyperrogue-music singularity-music
  warzone2100-music wesnoth-1.16-music)

# A minute and a half of each long track.
if [[ ! -d $1 ]]; then
  tracks=$(dpkg --listfiles "${music[@]}" | grep -E '\.(mp3|ogg|opus)$')
  mkdir -p "$1.part"
  count=0
  while read -r track; do
    if [[ ! -L $track && $(stat --format=%s "$track") -gt 1000000 ]]; then
      ffmpeg -nostdin -v quiet -y -ss 10 -t 90 -i "$track" -ar 16000 -ac 1 "$1.part/$((++count)).wav" ||
        echo "${0##*/}: ffmpeg cannot read $track, which is left out" >&2
    fi
  done <<<"$tracks"
  mv "$1.part" "$1"
fi
