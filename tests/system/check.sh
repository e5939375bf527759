#!/usr/bin/env bash
# The release check: installs a .deb on Debian for ARM64 under qemu, and tries it on the kernel's own drivers.
set -euo pipefail
if [[ $# -lt 2 || $# -gt 3 ]]; then
  echo "usage: ${0##*/} NEW.deb RELEASE_1.0.deb [trixie|bookworm]    (as root; default: trixie)" >&2
  exit 2
fi
suite=${3:-trixie}
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=$(cd "$here/../.." && pwd)
# shellcheck source=tests/system/machine.sh
source "$here/machine.sh"

refuse() {
  echo "${0##*/}: $1" >&2
  exit 1
}

for program in qemu-system-aarch64 debootstrap depmod mke2fs cpio xzcat sox; do
  command -v "$program" >/dev/null ||
    refuse "$program is missing; run: apt-get install qemu-system-arm debootstrap kmod e2fsprogs cpio xz-utils sox"
done

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/files"
cp "$1" "$work/files/new.deb"
cp "$2" "$work/files/old.deb"
cp "$here"/guest/{checks,probes}.sh "$work/files"
sox "$root/samples/drive.wav" "$work/files/go.wav" trim 0 2.4
sox "$root/samples/drive.wav" "$work/files/stop.wav" trim 11.5
sox "$root/samples/drive.wav" "$work/files/left.raw" trim 2 1.9
tar --create --file "$work/files.tar" --directory "$work/files" .

image=${EARSHOT_IMAGES:-$root/artifacts/system}/$suite
if [[ ! -d $image ]]; then
  [[ $EUID -eq 0 ]] || refuse "making the system's image needs root; run this with sudo"
  echo "Making $image, which takes some minutes, once"
  mkdir -p "${image%/*}"
  "$here/make-image.sh" "$suite" "$image"
fi

boot "$image" "systemd.show_status=false loglevel=1" -snapshot -drive "file=$work/files.tar,format=raw,if=virtio" |
  sed --unbuffered -E 's/\r//g; /\x1b|^\[ *[0-9.]+\]/d' | tee "$work/log"
grep -qE '^[1-9][0-9]* passed, 0 failed$' "$work/log"
