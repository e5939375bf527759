#!/usr/bin/env bash
# Builds earshot and libearshot.so by NativeAOT for linux-arm64, with a tarball and a .deb.
set -euo pipefail

if [[ $# -gt 1 || ${1:-} == -* ]]; then
  echo "usage: ${0##*/} [FOLDER]    (default: artifacts/linux-arm64)" >&2
  exit 2
fi

# shellcheck source=packaging/publish.sh
source "$(dirname "${BASH_SOURCE[0]}")/packaging/publish.sh"
publish arm64 "$@"
