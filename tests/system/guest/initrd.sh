#!/busybox sh
# shellcheck shell=dash
# The initrd's one program: loads the disk's drivers, and hands over to the disk.
/busybox mount -t devtmpfs none /dev
for module in /*.ko; do
  /busybox insmod "$module"
done
/busybox mount -t ext4 /dev/vda /root
exec /busybox switch_root /root "${next_init:-/sbin/init}"
