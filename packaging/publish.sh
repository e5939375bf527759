# shellcheck shell=bash
# What publish-arm64.sh and publish-x64.sh share. ARM64 is built on a PC or on the board, and x64 on a PC.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
missing=()

need_program() { command -v "$1" >/dev/null || missing+=("$2"); }
need_file() { [[ -e $1 ]] || missing+=("$2"); }

refuse() {
  echo "${0##*/}: $1" >&2
  exit 1
}

# publish ARCHITECTURE [FOLDER]
publish() {
  local runtime=linux-$1 options=() version
  local out=${2:-$root/artifacts/$runtime}
  need_program clang clang
  need_program dpkg-deb dpkg
  need_program readelf binutils
  case $1-$(uname -m) in
    arm64-aarch64 | x64-x86_64) need_file /usr/include/stdio.h libc6-dev ;;
    x64-*) refuse "this is no x64 machine; run it on a PC" ;;
    *)
      need_program aarch64-linux-gnu-gcc gcc-aarch64-linux-gnu
      need_program aarch64-linux-gnu-objcopy binutils-aarch64-linux-gnu
      need_file /usr/aarch64-linux-gnu/lib/crt1.o libc6-dev-arm64-cross
      options+=(-p:ObjCopyName=aarch64-linux-gnu-objcopy)
      ;;
  esac

  [[ ${#missing[@]} -eq 0 ]] || refuse "Debian packages are missing; run: sudo apt-get install ${missing[*]}"
  command -v dotnet >/dev/null || refuse "dotnet is not on the PATH; install the .NET 10 SDK"

  local program=$root/artifacts/publish/Earshot.Host/release_$runtime
  local library=$root/artifacts/publish/Earshot.Native/release_$runtime
  dotnet publish "$root/firmware-host" --runtime "$runtime" "${options[@]}"
  dotnet publish "$root/core/Earshot.Native" --runtime "$runtime" "${options[@]}"
  install -D "$program/earshot" "$out/earshot"
  echo "$out/earshot: $(wc -c <"$out/earshot") bytes"
  version=$(dotnet msbuild "$root/firmware-host" -getProperty:Version)
  "$root/packaging/pack.sh" "$1" "$program" "$library" "$version" "$out"
}
