#!/usr/bin/env bash
# Packs the published program and C library as a tarball for /usr/local and a .deb for /usr. publish.sh calls it.
set -euo pipefail
umask 022

if [[ $# -ne 5 || ! $1 =~ ^(arm64|x64)$ ]]; then
  echo "usage: ${0##*/} arm64|x64 PROGRAM_FOLDER LIBRARY_FOLDER VERSION OUTPUT_FOLDER" >&2
  exit 2
fi

machine=$1 published=$2 library=$3 version=$4 out=$5
architecture=arm64 triplet=aarch64-linux-gnu
[[ $machine == arm64 ]] || architecture=amd64 triplet=x86_64-linux-gnu
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# lay_out FOLDER PREFIX: fills FOLDER with what will lie under PREFIX on the board.
lay_out() {
  local units=$1/lib/systemd/system docs=$1/share/doc/earshot
  install -D "$published/earshot" "$1/bin/earshot"
  install -D -m 644 -t "$1/share/earshot/boards" "$root"/boards/*.toml
  install -D -m 644 -t "$1/share/earshot/samples" "$root"/samples/{drive.wav,earshot.toml,house.yaml}
  install -m 644 -t "$1/share/earshot" "$root/packaging/avahi.service"
  install -D -m 644 -t "$1/lib/udev/rules.d" "$root/packaging/60-earshot.rules"
  install -D -m 644 -t "$units" "$root"/boards/*.service
  sed -i "s|^ExecStart=/usr/local/|ExecStart=$2/|" "$units"/*
  install -D -m 644 "$root/LICENSE" "$docs/copyright"
  install -m 644 -t "$docs" "$root/NOTICES.md"
  install -D -m 644 -t "$docs/notices" "$published"/notices/{microsoft.netcore.*,iot.*,system.device.*}
}

# lay_out_library FOLDER LIBRARY_FOLDER: the second is under the first. Its pkg-config file works wherever both lie.
lay_out_library() {
  local native=$root/core/Earshot.Native libraries=$1/$2
  install -D -m 644 "$library/libearshot.so" "$libraries/libearshot.so.1"
  ln -s libearshot.so.1 "$libraries/libearshot.so"
  install -D -m 644 -t "$1/include" "$native/earshot.h"
  install -D -m 644 "$native/earshot.pc" "$libraries/pkgconfig/earshot.pc"
  sed -i "s|@VERSION@|$version|; s|@UP@|$(realpath --relative-to="$libraries/pkgconfig" "$1")|" \
    "$libraries/pkgconfig/earshot.pc"
  install -m 644 -t "$1/share/earshot/samples" "$root"/samples/{car.gram,car.wav,c/recognize.c,python/recognize.py}
}

# deliver FILE: a kill or a full disk leaves no half of it under its name.
deliver() {
  cp "$work/$1" "$out/$1.tmp" || { rm -f "$out/$1.tmp"; exit 1; }
  mv "$out/$1.tmp" "$out/$1"
  echo "$out/$1: $(wc -c <"$out/$1") bytes"
}

name=earshot-$version-linux-$machine
lay_out "$work/$name" /usr/local
lay_out_library "$work/$name" lib
tar --create --gzip --owner=0 --group=0 --sort=name --file "$work/$name.tar.gz" --directory "$work" "$name"
deliver "$name.tar.gz"

deb=$work/deb
lay_out "$deb/usr" /usr
lay_out_library "$deb/usr" "lib/$triplet"

# These must never change: dpkg would stop the upgrade to ask everyone who has edited one.
install -D -m 644 -t "$deb/etc/earshot" "$root"/packaging/debian/{earshot,wyoming}.toml
size=$(du -sk --apparent-size "$deb" | cut -f 1)
glibc=$(readelf --version-info "$published/earshot" "$library/libearshot.so" | grep -oP 'GLIBC_\K[0-9.]+' |
  sort -V | tail -n 1)
install -D -t "$deb/DEBIAN" "$root"/packaging/debian/{postinst,prerm,postrm}
printf '%s\n' /etc/earshot/{earshot,wyoming}.toml >"$deb/DEBIAN/conffiles"
echo activate-noawait ldconfig >"$deb/DEBIAN/triggers"

# A tilde sorts a pre-release before its release, as a hyphen does for NuGet.
version=${version/-/\~}
sed "s/@VERSION@/$version/; s/@SIZE@/$size/; s/@GLIBC@/$glibc/; s/@ARCHITECTURE@/$architecture/" \
  "$root/packaging/debian/control" >"$deb/DEBIAN/control"
dpkg-deb --root-owner-group -Zxz -z1 --build "$deb" "$work/earshot_${version}_$architecture.deb" >/dev/null
deliver "earshot_${version}_$architecture.deb"
