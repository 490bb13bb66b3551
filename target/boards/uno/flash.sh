#!/bin/sh
# The older way to say `oledstream --flash uno PORT --image IMAGE.hex --no-greeting`.
set -eu

stop() {
    echo "flash.sh: $2" >&2
    exit "$1"
}

# It may be in the image's build folder, installed beside this script, or in a build of these sources.
find_oledstream() {
    here=$(dirname "$0")
    for program in "$(dirname "$image")/../oledstream" "$here/../../bin/oledstream" oledstream \
        "$here"/../../../build*/oledstream; do
        if "$program" --help 2>/dev/null | grep -q -e --flash; then
            echo "$program"
            return
        fi
    done
    return 1
}

board=uno
advice="if it is a Nano, try --old-nano"
if [ "${1-}" = --old-nano ]; then
    board=old-nano
    advice="try without --old-nano"
    shift
fi
[ $# -eq 2 ] || stop 2 "usage: flash.sh [--old-nano] IMAGE.hex PORT"
image=$1
port=$2

oledstream=$(find_oledstream) || stop 1 "oledstream is missing; build the target oledstream"
"$oledstream" --flash "$board" --image "$image" --no-greeting -- "$port" ||
    stop 1 "the board at $port was not loaded; $advice"
