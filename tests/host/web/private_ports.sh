#!/bin/sh
# private_ports.sh COMMAND... runs a command where the machine's serial ports do not exist, and
# Chromium takes the first pseudo-terminal for one. It needs no root, and changes nothing outside.
set -eu

if [ "${1:-}" != --inside ]; then
    if ! unshare --user --map-root-user --mount true; then
        echo "The test of Web Serial needs user namespaces. Allow them, with" \
            "'sysctl kernel.unprivileged_userns_clone=1' on Debian or" \
            "'sysctl kernel.apparmor_restrict_unprivileged_userns=0' on Ubuntu." >&2
        exit 1
    fi
    # Root goes into one as well, since a port that is in use would not keep root out.
    scratch=$(mktemp -d)
    trap 'rmdir "$scratch"' EXIT
    unshare --user --map-root-user --mount "$0" --inside "$scratch" "$@"
    exit
fi
dev=$2
shift 2

mount -t tmpfs -o mode=755 none "$dev"
for name in null zero random urandom; do
    touch "$dev/$name"
    mount --bind "/dev/$name" "$dev/$name"
done
mkdir "$dev/pts" "$dev/shm"
mount -t devpts -o newinstance,ptmxmode=666 none "$dev/pts"
ln -s pts/ptmx "$dev/ptmx"
ln -s /proc/self/fd "$dev/fd"
mount --rbind "$dev" /dev

# Chromium lists the devices in sysfs whose driver is of the type `serial`.
device=/sys/devices/virtual/tty/board
mount -t tmpfs none /sys/class/tty
mount -t tmpfs none /sys/devices/virtual/tty
mkdir $device
printf 'MAJOR=136\nMINOR=0\nDEVNAME=pts/0\n' >$device/uevent
ln -s ../../../../class/tty $device/subsystem
ln -s ../../devices/virtual/tty/board /sys/class/tty/board
mount -t tmpfs none /proc/tty
echo 'usbserial /dev/ttyUSB 136 0-511 serial' >/proc/tty/drivers

mount -t tmpfs none /etc/chromium
mkdir -p /etc/chromium/policies/managed

export SYSTEMD_DEVICE_VERIFY_SYSFS=0 PRIVATE_POLICIES=/etc/chromium/policies/managed
exec "$@"
