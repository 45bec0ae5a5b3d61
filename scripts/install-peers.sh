#!/usr/bin/env bash
# Installs what test/real/, the benchmark and the soak run against: Debian 12's packages, a small tree each of Debian 11
# (Kodi 19) and Debian 13 (Kodi 21, libcec 7, ntfy, avahi), a virtual machine, Node for ARM, a bare 32-bit system as old
# as OSMC, a base for the container, and the cameras' public clients. They take 4 GB, in $PEER_ROOTS.
# From PyPI come Home Assistant, for Debian 13's Python, and the tools of .ci/requirements.txt.
set -euo pipefail
packages=(
  kodi kodi-eventclients-kodi-send kodi-eventclients-python xvfb libgl1-mesa-dri imagemagick
  lirc ir-keytable v4l-utils alsa-utils cec-utils mosquitto mosquitto-clients iproute2 util-linux procps python3 openssl git
  chromium fonts-dejavu-core systemd mmdebstrap debian-archive-keyring python3-venv ffmpeg apprise wget
  qemu-system-x86 qemu-user busybox-static cpio kmod e2fsprogs
  p7zip-full binutils binutils-aarch64-linux-gnu lintian buildah slirp4netns zbar-tools
  curl python3-gi gir1.2-gst-rtsp-server-1.0 gstreamer1.0-plugins-good
)
roots=${PEER_ROOTS:-/var/cache/kodi-bridge-peers}
ci=$(dirname "$0")/../.ci
venv=${XDG_CACHE_HOME:-$HOME/.cache}/kodi-bridge/venv
as_root=()
[ "$(id -u)" = 0 ] || as_root=(sudo)

if [ "$(dpkg-query -W -f '${db:Status-Status}\n' "${packages[@]}" 2>/dev/null | grep -cx installed)" != "${#packages[@]}" ]; then
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null
fi

# make_root NAME SUITE PACKAGE,PACKAGE [OPTION...]: from the mirror that apt uses here. A tree gets its name only once
# it is whole.
make_root() {
  local tree=$roots/$1 mirror
  [ "$(cat "$tree/.packages" 2>/dev/null)" = "$3" ] && return
  # shellcheck disable=SC2016
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
  "${as_root[@]}" rm -rf --one-file-system "$tree.part" "$tree"
  "${as_root[@]}" mkdir -p "$roots"
  "${as_root[@]}" mmdebstrap --quiet --variant=apt --aptopt='APT::Install-Recommends "false"' --include="$3" "${@:4}" "$2" "$tree.part" "$mirror"
  # Kodi 19 opens no JSON-RPC port unless localhost resolves.
  printf '127.0.0.1 localhost\n::1 localhost\n' | "${as_root[@]}" tee "$tree.part/etc/hosts" >/dev/null
  [ -e "$tree.part/lib" ] || "${as_root[@]}" ln -s usr/lib "$tree.part/lib"
  [ "$1" != vm ] || "${as_root[@]}" "$(dirname "$0")/../test/real/peers/make-vm" "$tree.part"
  echo "$3" | "${as_root[@]}" tee "$tree.part/.packages" >/dev/null
  "${as_root[@]}" mv "$tree.part" "$tree"
}

for name in bullseye trixie vm arm64 armhf old-armhf base; do
  [ -e "$roots/$name/.packages" ] || { "${as_root[@]}" apt-get update -qq && break; }
done
{
  make_root bullseye bullseye kodi,libgl1-mesa-dri
  make_root base bookworm libstdc++6,libatomic1
  for arch in arm64 armhf; do make_root "$arch" trixie nodejs --variant=extract --arch="$arch"; done
  make_root old-armhf bullseye busybox,python3,libstdc++6 --variant=extract --arch=armhf
} &
others=$!
make_root vm trixie systemd,systemd-sysv,udev,kmod,v4l-utils,ir-keytable,python3-evdev,cec-utils,adduser &
machine=$!
{
  /usr/bin/python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --requirement "$ci/requirements.txt" --constraint "$ci/constraints.txt"
} &
tools=$!
make_root trixie trixie kodi,libgl1-mesa-dri,cec-utils,ntfy,avahi-daemon,dbus-daemon
wait "$tools"
hass=$roots/trixie/opt/home-assistant
if ! cmp -s "$ci/home-assistant.txt" "$hass/.packages"; then
  "${as_root[@]}" rm -rf "$hass"
  "${as_root[@]}" "$venv/bin/uv" pip install --quiet --no-cache --no-deps --target "$hass" --python "$venv/bin/python" \
    --python-version 3.13.5 --python-platform "$(uname -m)-manylinux_2_40" \
    --requirement "$ci/home-assistant.txt" --build-constraint "$ci/constraints.txt"
  "${as_root[@]}" cp "$ci/home-assistant.txt" "$hass/.packages"
fi
# npm installs the native packages of this processor alone.
mapfile -t for_arm < <(node -p '
  Object.entries(require(process.argv[1]).packages)
    .filter(([path]) => /-linux-arm(64)?$/.test(path) && /koffi|sharp/.test(path))
    .map(([path, { version }]) => path.replace("node_modules/", "") + "@" + version)
    .join("\n")' "$(realpath "$(dirname "$0")/../package-lock.json")")
if [ "$(cat "$roots/arm-packages/.packages" 2>/dev/null)" != "${for_arm[*]}" ]; then
  "${as_root[@]}" env PATH="$PATH" npm install --silent --force --ignore-scripts --no-save --prefix "$roots/arm-packages" "${for_arm[@]}"
  echo "${for_arm[*]}" | "${as_root[@]}" tee "$roots/arm-packages/.packages" >/dev/null
fi
clients=$(dirname "$0")/../test/real/peers/camera-clients.txt
if ! cmp -s "$clients" "$roots/camera-clients/.packages"; then
  "${as_root[@]}" /usr/bin/python3 -m venv --clear "$roots/camera-clients"
  "${as_root[@]}" "$roots/camera-clients/bin/pip" install --quiet --requirement "$clients"
  "${as_root[@]}" cp "$clients" "$roots/camera-clients/.packages"
fi
wait "$others"
wait "$machine"
