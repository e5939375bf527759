#!/usr/bin/env bash
# Writes FOLDER/method-order.txt: the methods that recognition runs, for the compiler to put side by side. Linux maps
# 64 KB around each page of code that is touched, so scattered methods would make nearly the whole program resident.
# It traces a build for this machine, whose methods have the same names as any other's. Publishing calls it.
set -euo pipefail

if [[ $# -ne 1 || $1 == -* ]]; then
  echo "usage: ${0##*/} FOLDER" >&2
  exit 2
fi

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
order=$1/method-order.txt built=$1/published drive=$root/samples/drive.wav
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

command -v valgrind >/dev/null || { echo "${0##*/}: valgrind is not on the PATH" >&2; exit 1; }
"${DOTNET_HOST_PATH:-dotnet}" publish "$root/firmware-host" --use-current-runtime -p:OrderMethods=false \
  -p:RunAnalyzers=false --artifacts-path "$1" --output "$built" >"$work/log" 2>&1 || { cat "$work/log" >&2; exit 1; }
[[ $order -nt $built/earshot ]] && exit

# Valgrind reads the symbols but not the debugging information, and has no room for the usual reserve of heap.
objcopy --strip-debug "$built/earshot.dbg" "$work/symbols"
objcopy --remove-section .gnu_debuglink "$built/earshot" "$work/earshot"
objcopy --add-gnu-debuglink "$work/symbols" "$work/earshot"

trace() {
  DOTNET_GCHeapHardLimit=10000000 valgrind --quiet --tool=callgrind --demangle=no --compress-strings=no \
    --callgrind-out-file="$work/%p.trace" "$work/earshot" recognize "$@" >/dev/null
}

trace --json --single --threshold 0 "$drive" "$drive"
trace --all - <"$drive"
trace --all --model "$root/models/commands.earshot" - <"$drive"

# methods PATTERN: those that the traces ran, and those whose names match. A method may have several names.
methods() {
  sed -n "s/'[0-9]*$//; s/^fn=//p" "$work"/*.trace >"$work/run"
  awk -v pattern="$1" 'pass == 1 { run[$0] } pass == 2 && ($2 in run || $2 ~ pattern) { places[$1] }
    pass == 3 && $1 in places { print $2 }' pass=1 "$work/run" pass=2 "$work/methods" pass=3 "$work/methods" |
    LC_ALL=C sort --unique
}

# All of the core goes in, so that other models and options find theirs there too; but not the papers' scorers, which
# would then be mapped for everyone.
objdump --syms "$work/symbols" | awk '/ __managedcode\t/ && $NF != "__managedcode" { print $1, $NF }' >"$work/methods"
methods '^Earshot_Core_' |
  grep -vE 'Acoustics_(Gfa|Hmm2|Observations|Sgmm|Streams|WaveletTree)_|FixedMatrix' >"$work/first"

# The grammar compiler's come after those, where a run that is given a model does not touch them.
unit=$root/samples/head-unit
trace --grammar "$root/samples/car.gram" "$drive"
trace --grammar "$unit/head-unit.gram" --list "contact=$unit/contacts.csv" "$drive" 2>/dev/null
methods '^$' | LC_ALL=C comm -13 "$work/first" - | cat "$work/first" - >"$order.tmp"
mv "$order.tmp" "$order"
