#!/bin/sh
# The first boot's init: installs the packages that debootstrap has unpacked.
set -e
export PATH=/usr/sbin:/usr/bin
/debootstrap/debootstrap --second-stage
echo board >/etc/hostname
systemctl enable system-check.service
systemctl mask serial-getty@ttyAMA0.service
sync
echo "first boot: done"
exec systemctl reboot --force --force
