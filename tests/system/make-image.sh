#!/usr/bin/env bash
# Makes a Debian system for ARM64 that qemu can boot: FOLDER/kernel, initrd and disk. check.sh calls it, as root.
set -euo pipefail
suite=$1 folder=$2
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=tests/system/machine.sh
source "$here/machine.sh"

work=$(mktemp -d "$folder.XXXXXX")
trap 'rm -rf "$work"' EXIT
root=$work/root
mkdir -p "$work"/{cache,initrd/{dev,root},image}
bootstrap() { debootstrap --arch=arm64 --variant=minbase --cache-dir="$work/cache" "$@" >>"$work/log"; }

bootstrap --foreign --include=alsa-utils,avahi-daemon,avahi-utils,dbus,gpiod,kmod,strace,systemd-sysv,udev \
  "$suite" "$root"
cp "$here/guest/system-check.service" "$root/etc/systemd/system"

# The kernel is only unpacked. Installing it would build a general initrd under emulation, which takes minutes.
bootstrap --download-only --include=busybox-static,linux-image-arm64 "$suite" "$work/boot"
for package in "$work"/cache/{busybox-static_,linux-image-[0-9]}*.deb; do
  dpkg-deb --extract "$package" "$work/boot/${package##*/}"
done
cp "$work"/boot/linux-image-*/boot/vmlinuz-* "$work/image/kernel"
cp -r "$(find "$work"/boot/linux-image-* -type d -path '*lib/modules')" "$root/usr/lib"
release=$(ls "$root/usr/lib/modules")
depmod --basedir "$root" "$release"

cp "$(find "$work"/boot/busybox-* -type f -path '*bin/busybox')" "$work/initrd"
number=10
while read -r module; do
  xzcat --force "$module" >"$work/initrd/$number.ko"
  number=$((number + 1))
done < <(modprobe --dirname "$root" --set-version "$release" --show-depends --all virtio_pci virtio_blk ext4 |
  awk '$1 == "insmod" && !seen[$2]++ { print $2 }')
install "$here/guest/initrd.sh" "$work/initrd/init"
(cd "$work/initrd" && find . | cpio --quiet --create --format=newc) >"$work/image/initrd"

install "$here/guest/first-boot.sh" "$root"
mke2fs -q -t ext4 -d "$root" "$work/image/disk" 2G >>"$work/log"
boot "$work/image" next_init=/first-boot.sh >"$work/first-boot.log"
grep -q 'first boot: done' "$work/first-boot.log" || { tail -n 40 "$work/first-boot.log"; exit 1; }
mv "$work/image" "$folder"
