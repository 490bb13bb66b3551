#!/bin/sh
# test_install.sh BUILD-FOLDER packs the Debian package, unpacks it elsewhere, and uses what is in it.
set -eu

build=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
touch start

cpack --config "$build/CPackConfig.cmake" -B . >/dev/null
test ! "$build/install_manifest.txt" -nt "$work/start" # that one may be root's
dpkg-deb --field ./*.deb Depends | grep -q libavformat
dpkg-deb --extract ./*.deb root
usr=$work/root/usr
PATH=$usr/bin:$PATH
clip=$usr/share/oledstream/demo.mp4

echo "It plays, and finds its firmware images"
oledstream "$clip" sim --fast --duration 1 --stats stats.json
grep -q '"frames_shown": 30,' stats.json
oledstream "$clip" sim:uno-avr --fast --duration 0.2
oledstream "$clip" sim:pico-emu --fast --duration 0.04
test -s "$usr/share/oledstream/firmware/nexys4-ssd1331.hex"
test -s "$usr/share/oledstream/firmware/pico2.uf2"

echo "It has the web page, which offers the images"
diff -r "$build/web" "$usr/share/oledstream/web"
cmp "$usr/share/oledstream/firmware/pico.uf2" "$usr/share/oledstream/web/firmware/pico.uf2"
grep -q '"uno.hex"' "$usr/share/oledstream/web/firmware/images.json"

echo "Each option is in the man page, and is completed"
for program in oledstream oledstream-sim oledbench; do
    man --warnings -l "$usr/share/man/man1/$program.1" >page 2>warnings
    test ! -s warnings
    bash -c ". $usr/share/bash-completion/completions/$program
             _oledstream $program -- $program; printf '%s\n' \"\${COMPREPLY[@]}\"" >completed
    "$program" --help-all | sed -n '/^$/,$p' | grep -oE '^  (-., )?--[a-z-]+' | grep -oE -e '--.*' >options
    test "$(wc -l <options)" -gt 5
    cmp options completed
    while read -r option; do
        grep -q -e "$option" page
    done <options
done

echo "The library exports its header, and nothing else"
library=$(find "$usr" -name liboledstream.so)
nm -D --defined-only "$library" | awk '{ print $3 }' | sort >exported
grep -oE 'oledstream_[a-z]+\(' "$usr/include/oledstream.h" | tr -d '(' | sort -u | cmp - exported
if nm -D --undefined-only "$library" | grep -wE '_?exit|abort|puts|printf|stdout|stderr|av_.*'; then
    exit 1
fi

echo "The example builds against it with pkg-config and with CMake, and runs"
examples=$usr/share/doc/oledstream/examples
flags=$(PKG_CONFIG_PATH=$(dirname "$library")/pkgconfig pkg-config --cflags --libs oledstream)
# shellcheck disable=SC2086 # it is a list of words
cc -Wall -Wextra -Werror "$examples/gauge.c" $flags -lm -o gauge
LD_LIBRARY_PATH=$(dirname "$library") ./gauge sim 0.3
cmake -S "$examples" -B example -DCMAKE_PREFIX_PATH="$usr" >/dev/null
cmake --build example >/dev/null
example/gauge sim:uno-avr 0.3
if example/gauge "$work/no-such-port" 2>message; then
    exit 1
fi
grep -q 'does not exist' message
