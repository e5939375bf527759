#!/bin/bash
# The checks, as root on the emulated board. The lamp is line 5 of its GPIO chip, and snd-aloop is its microphone.
# shellcheck source=tests/system/guest/probes.sh
source ./probes.sh
export PATH=/usr/sbin:/usr/bin SYSTEMD_PAGER='' SYSTEMD_COLORS=0 TERM=dumb

configure() {
  echo "gpio_chip = \"$(gpiodetect | grep -oP '\[\K[^]]+')\"" >/etc/earshot/board.toml
  cat >/etc/earshot/earshot.toml <<'END'
board = "board.toml"
device = "plughw:CARD=Loopback,DEV=1"
pins.lamp = { gpio = 5 }
on.go = { set = "lamp", to = "on" }
on.stop = { set = "lamp", to = "off" }
END
}

# Holds up or fails system calls of the recognizer's thread alone.
tamper() { strace --quiet --output=/dev/null --attach="$(property earshot MainPID)" "$@" 2>/dev/null & }

echo
echo "Debian $(cat /etc/debian_version), Linux $(uname -rm), $(systemctl --version | head -n 1)"
echo "libgpiod $(dpkg-query --show --showformat='${Version}' gpiod), $(gpiodetect)"

step "Install"
check "dpkg installs it" dpkg --install new.deb
check "the units are valid" not prints . systemd-analyze verify earshot.service earshot-wyoming.service
check "no service runs yet" not systemctl is-active earshot earshot-wyoming

step "Start without a microphone"
configure
check "the unit starts and says that it is ready" systemctl enable --now earshot
pid=$(property earshot MainPID)
check "it runs as a dynamic user" prints '^6[1-5][0-9]{3}$' stat --format=%u "/proc/$pid"
check "it waits for the card" soon logged 'waiting for it'
sleep 40
check "the watchdog leaves it alone meanwhile" test "$(property earshot MainPID)" = "$pid"

step "Load the sound module"
modprobe snd-aloop
check_lamp
check "a second program is told who holds the pin" \
  prints '^earshot: .*GPIO 5 is held by another earshot.*systemctl stop earshot"$' \
  earshot listen --config /etc/earshot/earshot.toml

step "Reload"
check "systemctl reload works" systemctl reload earshot
check "it reads its files again" soon logged '^earshot: reloaded'

step "Remove the sound module, and load it again"
echo snd_aloop.0 >/sys/bus/platform/drivers/snd_aloop/unbind
check "it lets go of the card" soon modprobe --remove snd-aloop
check "it says that the card has gone" soon logged 'waiting for it'
modprobe snd-aloop
check_lamp
check "it is still the same process" test "$(property earshot MainPID)" = "$pid"

step "Fail a write to the line"
tamper --trace=ioctl --inject=ioctl:error=EIO
sleep 2
say go
check "it warns" soon logged 'warning: lamp \(GPIO 5\) could not be switched'
kill $! && wait $!

step "Kill it"
say go
check "the line is high" soon lamp_is hi
step "Wait for the restart"
kill -KILL "$pid"
check "systemd starts it again" soon has_restarted "$pid"
check_lamp

step "Hang the recognizer's thread, and no other"
pid=$(property earshot MainPID)
tamper --trace=futex --inject=futex:delay_enter=600s
check "the watchdog notices" soon logged 'Watchdog timeout'
kill -KILL $! && wait $! 2>/dev/null
check "systemd starts it again" soon has_restarted "$pid"
check_lamp

step "Stop it"
say go
check "the line is high" soon lamp_is hi
check "it stops" systemctl stop earshot
check "it has ended with 0" test "$(property earshot Result) $(property earshot ExecMainStatus)" = "success 0"
check "the line is free" lamp_is_free

step "Serve Wyoming"
check "the second unit starts as it is shipped" systemctl enable --now earshot-wyoming
check "it says that it is on loopback" soon logged '127.0.0.1:10300, to this machine alone'
check "it transcribes" transcribes_left
printf '%s\n' 'wyoming = "0.0.0.0:10300"' 'grammar = "/usr/share/earshot/samples/house.yaml"' 'wake = "left"' \
  >/etc/earshot/wyoming.toml
check "it restarts with a grammar" systemctl restart earshot-wyoming
check "it warns that the network is admitted" soon logged 'no authentication'
check "it detects its wake word" wakes_on_left
cp /usr/share/earshot/avahi.service /etc/avahi/services/earshot.service
check "Avahi announces it" soon prints '^=.*Earshot.*on.*board.*;10300;' \
  avahi-browse --resolve --terminate --parsable _wyoming._tcp
pid=$(property earshot-wyoming MainPID)
sleep 35
check "the watchdog leaves it alone" test "$(property earshot-wyoming MainPID)" = "$pid"

for unit in earshot earshot-wyoming; do
  step "systemd-analyze security $unit, without what is in order"
  systemd-analyze security "$unit" | grep -vE '^(\+|✓|$)' | tr -s ' '
done

step "Purge"
check "both services run" systemctl start earshot earshot-wyoming
rm /etc/earshot/board.toml /etc/avahi/services/earshot.service
check "dpkg purges it" dpkg --purge earshot
check "no service runs" not systemctl is-active earshot earshot-wyoming
check "no file is left" not prints . find /etc /usr /var/lib -iname '*earshot*'

step "Upgrade from release 1.0"
check "dpkg installs 1.0" dpkg --install old.deb
configure
cp /etc/earshot/earshot.toml /tmp/configuration
systemctl enable --now earshot
check "1.0 runs" soon logged 'listening to'
pid=$(property earshot MainPID)
step "Install the new one over it"
check "dpkg upgrades it, and asks nothing" dpkg --install new.deb
check "dpkg takes it for a later version" \
  dpkg --compare-versions "$(dpkg-deb --field new.deb Version)" gt "$(dpkg-deb --field old.deb Version)"
check "the configuration is kept" cmp /etc/earshot/earshot.toml /tmp/configuration
check "the service is still enabled" systemctl is-enabled earshot
check "it has restarted" soon has_restarted "$pid"
check_lamp

echo
echo "$passed passed, $failed failed"
