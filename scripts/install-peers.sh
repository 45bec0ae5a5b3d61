#!/usr/bin/env bash
# Installs what test/real/, the benchmark and the soak run against: Debian 12's packages, and a small tree each of
# Debian 11 (Kodi 19) and Debian 13 (Kodi 21, libcec 7, ntfy). The trees take 1.5 GB, in $PEER_ROOTS.
set -euo pipefail
packages=(
  kodi kodi-eventclients-kodi-send kodi-eventclients-python xvfb libgl1-mesa-dri imagemagick
  lirc ir-keytable v4l-utils alsa-utils cec-utils mosquitto mosquitto-clients socat iproute2 util-linux procps python3 openssl git
  chromium fonts-dejavu-core systemd mmdebstrap debian-archive-keyring flake8 mypy ffmpeg apprise wget
)
roots=${PEER_ROOTS:-/var/cache/kodi-bridge-peers}
as_root=()
[ "$(id -u)" = 0 ] || as_root=(sudo)

if [ "$(dpkg-query -W -f '${db:Status-Status}\n' "${packages[@]}" 2>/dev/null | grep -cx installed)" != "${#packages[@]}" ]; then
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null
fi

# make_root SUITE PACKAGE,PACKAGE: from the mirror that apt uses here. A tree gets its name only once it is whole.
make_root() {
  local tree=$roots/$1 mirror
  [ "$(cat "$tree/.packages" 2>/dev/null)" = "$2" ] && return
  # shellcheck disable=SC2016
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
  "${as_root[@]}" rm -rf --one-file-system "$tree.part" "$tree"
  "${as_root[@]}" mkdir -p "$roots"
  "${as_root[@]}" mmdebstrap --quiet --variant=apt --aptopt='APT::Install-Recommends "false"' --include="$2" "$1" "$tree.part" "$mirror"
  # Kodi 19 opens no JSON-RPC port unless localhost resolves.
  printf '127.0.0.1 localhost\n::1 localhost\n' | "${as_root[@]}" tee "$tree.part/etc/hosts" >/dev/null
  echo "$2" | "${as_root[@]}" tee "$tree.part/.packages" >/dev/null
  "${as_root[@]}" mv "$tree.part" "$tree"
}

[ -e "$roots/bullseye/.packages" ] && [ -e "$roots/trixie/.packages" ] || "${as_root[@]}" apt-get update -qq
make_root bullseye kodi,libgl1-mesa-dri &
older=$!
make_root trixie kodi,libgl1-mesa-dri,cec-utils,ntfy
wait "$older"
