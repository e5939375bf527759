# shellcheck shell=bash
# How checks.sh looks at the system, and counts.
passed=0 failed=0

step() {
  echo
  echo "== $1"
  cursor=$(journalctl --lines=0 --show-cursor --quiet | sed 's/^-- cursor: //')
}

# check WHAT COMMAND...: shows the command's output if it fails.
check() {
  if "${@:2}" >/tmp/output 2>&1; then
    passed=$((passed + 1))
    echo "ok      $1"
  else
    failed=$((failed + 1))
    echo "FAILED  $1"
    cat /tmp/output
    journal | tail -n 15
  fi
}

# soon COMMAND...: the limit is long, as everything is emulated.
soon() {
  local deadline=$((SECONDS + 90))
  until "$@"; do
    ((SECONDS < deadline)) || return 1
    sleep 0.5
  done
}

not() { ! "$@"; }

# The services' lines since this step began.
journal() { journalctl --quiet --output=cat --unit='earshot*' --after-cursor="$cursor"; }

logged() { journal | grep -E "$1"; }

# prints PATTERN COMMAND...
prints() {
  local output
  output=$("${@:2}" 2>&1)
  echo "$output"
  grep --quiet -E "$1" <<<"$output"
}

property() { systemctl show --value --property="$2" "$1"; }

is_ready() { [[ $(property "$1" SubState) == running ]]; }

has_restarted() { is_ready earshot && [[ $(property earshot MainPID) != "$1" ]]; }

# lamp_is hi|lo: as the kernel reads it from the chip's register.
lamp_is() { grep -E "earshot|LibGpiod" /sys/kernel/debug/gpio | grep -E "out +$1"; }

lamp_is_free() { not grep -E "earshot|LibGpiod" /sys/kernel/debug/gpio; }

say() { aplay --quiet --device=plughw:CARD=Loopback,DEV=0 "$1.wav"; }

check_lamp() {
  check "it captures from the kernel's card" soon logged 'listening to plughw:CARD=Loopback'
  check "the line is low" lamp_is lo
  say go
  check '"go" sets the line high' soon lamp_is hi
  say stop
  check '"stop" sets it low' soon lamp_is lo
}

# wyoming_says PATTERN: sends its input to the server, and reads until an answer fits.
wyoming_says() {
  { cat >&3 && timeout 60 grep --max-count=1 --only-matching --text -E "$1" <&3; } 3<>/dev/tcp/127.0.0.1/10300
}

# A line of its own ends the last answer's data, which has no line end.
ping_event() { echo '{"type":"ping"}'; }

audio_events() {
  printf '{"type":"audio-chunk","data":{"rate":16000,"width":2,"channels":1},"payload_length":%d}\n' "$(wc -c <"$1")"
  cat "$1"
  echo '{"type":"audio-stop"}'
}

transcribes_left() { { audio_events left.raw && ping_event; } | wyoming_says '"text":"left"'; }

wakes_on_left() { { echo '{"type":"detect"}' && audio_events left.raw && ping_event; } | wyoming_says '"name":"left"'; }
