#!/usr/bin/env bash
# Builds earshot as one trimmed NativeAOT program for linux-arm64, on a PC or on the board, with a tarball and a .deb.
set -euo pipefail

if [[ $# -gt 1 || ${1:-} == -* ]]; then
  echo "usage: ${0##*/} [FOLDER]    (default: artifacts/linux-arm64)" >&2
  exit 2
fi

root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
out=${1:-$root/artifacts/linux-arm64}
missing=()
options=()

need_program() { command -v "$1" >/dev/null || missing+=("$2"); }
need_file() { [[ -e $1 ]] || missing+=("$2"); }

need_program clang clang
need_program dpkg-deb dpkg
need_program readelf binutils
if [[ $(uname -m) == aarch64 ]]; then
  need_file /usr/include/stdio.h libc6-dev
else
  need_program aarch64-linux-gnu-gcc gcc-aarch64-linux-gnu
  need_program aarch64-linux-gnu-objcopy binutils-aarch64-linux-gnu
  need_file /usr/aarch64-linux-gnu/lib/crt1.o libc6-dev-arm64-cross
  options+=(-p:ObjCopyName=aarch64-linux-gnu-objcopy)
fi

if [[ ${#missing[@]} -gt 0 ]]; then
  echo "${0##*/}: Debian packages are missing; run: sudo apt-get install ${missing[*]}" >&2
  exit 1
fi

if ! command -v dotnet >/dev/null; then
  echo "${0##*/}: dotnet is not on the PATH; install the .NET 10 SDK" >&2
  exit 1
fi

project=$root/firmware-host
published=$root/artifacts/publish/Earshot.Host/release_linux-arm64
dotnet publish "$project" --runtime linux-arm64 "${options[@]}"
install -D "$published/earshot" "$out/earshot"
echo "$out/earshot: $(wc -c <"$out/earshot") bytes"
"$root/packaging/pack-arm64.sh" "$published" "$(dotnet msbuild "$project" -getProperty:Version)" "$out"
