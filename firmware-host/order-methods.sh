#!/usr/bin/env bash
# Makes method-order.txt: the methods that recognition runs, for the compiler to put side by side. Linux maps 64 KB
# around each page of code that is touched, so scattered methods would make nearly the whole program resident.
# A name that has gone stale is ignored, and costs only memory. Needs an x64 PC with Debian's valgrind and binutils.
set -euo pipefail

host=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
drive=$host/../samples/drive.wav
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

if [[ $# -ne 1 || ! -f $1/earshot.dbg ]]; then
  echo "usage: ${0##*/} FOLDER    (from: dotnet publish firmware-host --runtime linux-x64 --output FOLDER)" >&2
  exit 2
fi

# Valgrind reads the symbols but not the debugging information, and has no room for the usual reserve of heap.
objcopy --strip-debug "$1/earshot.dbg" "$work/symbols"
objcopy --remove-section .gnu_debuglink "$1/earshot" "$work/earshot"
objcopy --add-gnu-debuglink "$work/symbols" "$work/earshot"

trace() {
  DOTNET_GCHeapHardLimit=10000000 valgrind --quiet --tool=callgrind --demangle=no --compress-strings=no \
    --callgrind-out-file="$work/%p.trace" "$work/earshot" recognize "$@" >/dev/null
}

# Enough files for a collection of garbage.
mapfile -t many < <(yes "$drive" | head -n 60)
trace --json --single --threshold 0 "${many[@]}"
trace --all --model "$host/../models/commands.earshot" - <"$drive"

# A method may have several names. Those of the core and the audio library lie side by side already.
sed -n "s/'[0-9]*$//; s/^fn=//p" "$work"/*.trace >"$work/run"
objdump --syms "$work/symbols" | awk '/ __managedcode\t/ { print $1, $NF }' >"$work/methods"
awk 'pass == 1 { run[$0] } pass == 2 && $2 in run { places[$1] } pass == 3 && $1 in places { print $2 }' \
  pass=1 "$work/run" pass=2 "$work/methods" pass=3 "$work/methods" |
  grep -Ev '^(Earshot_Core_|Earshot_Audio_|__managedcode$)' | LC_ALL=C sort --unique >"$host/method-order.txt"
