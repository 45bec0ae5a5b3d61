#!/usr/bin/env bash
# Installs the Debian 12 packages that test/real/, the benchmark and the soak run against.
set -euo pipefail
packages=(
  kodi kodi-eventclients-kodi-send kodi-eventclients-python xvfb libgl1-mesa-dri imagemagick
  lirc ir-keytable v4l-utils alsa-utils cec-utils mosquitto mosquitto-clients socat iproute2 util-linux procps python3 openssl git
  chromium fonts-dejavu-core systemd
)
if [ "$(dpkg-query -W -f '${db:Status-Status}\n' "${packages[@]}" 2>/dev/null | grep -cx installed)" = "${#packages[@]}" ]; then
  exit 0
fi
root=()
[ "$(id -u)" = 0 ] || root=(sudo)
"${root[@]}" apt-get update -qq
"${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null
