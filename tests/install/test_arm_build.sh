#!/bin/sh
# test_arm_build.sh SOURCE-FOLDER FLAG... compiles the PC's side for a Raspberry Pi. It does not link,
# so this machine's own headers of the libraries will do.
set -eu

cd "$1"
shift
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for library in libavcodec libavdevice libavfilter libavformat libavutil libswresample libswscale uchardet; do
    ln -s "$(pkg-config --variable=includedir $library)/$library" "$work/$library"
done
ln -s "$(pkg-config --variable=includedir openal)/AL" "$work"
ln -s "$(pkg-config --variable=includedir libserialport)/libserialport.h" "$work"

find base proto media host target/core target/panels target/sim -name '*.c' \
    -not -path '*/nexys4_rtl/*' -not -path '*/uno_avr/*' | while read -r source; do
    aarch64-linux-gnu-gcc -std=c11 "$@" -Werror -I. -isystem "$work" -D_GNU_SOURCE \
        -DOLEDSTREAM_VERSION='""' -DPROGRAM_FOLDER='""' -DDATA_FOLDER='""' -DLIB_TO_BIN='""' \
        -DBOARD_IS_MODELLED -S "$source" -o "$work/out.s"
done
