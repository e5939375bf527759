# shellcheck shell=bash
# The emulated board: two Cortex-A53s, qemu's PL061 GPIO chip, and no network device.

# boot FOLDER KERNEL_ARGUMENTS [QEMU_OPTION...]: prints the serial console until the machine is off.
boot() {
  timeout --foreground 30m qemu-system-aarch64 -machine virt -cpu cortex-a53 -smp 2 -m 1G -nic none -no-reboot \
    -display none -monitor none -serial stdio -kernel "$1/kernel" -initrd "$1/initrd" \
    -append "console=ttyAMA0 quiet panic=-1 $2" -drive "file=$1/disk,format=raw,if=virtio,cache=unsafe" \
    "${@:3}" </dev/null
}
