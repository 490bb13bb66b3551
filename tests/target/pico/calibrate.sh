#!/bin/sh
# calibrate.sh BUILD-FOLDER plays generated clips on a metered image in the emulator, and writes
# target/boards/pico/costs.h anew. It takes about two minutes. Build again afterwards.
set -eu

if [ $# -ne 1 ]; then
    echo "usage: $0 BUILD-FOLDER" >&2
    exit 2
fi
build=$1
root=$(dirname "$0")/../../..
demo=$root/media/samples/demo.mp4
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cmake --build "$build" --target oledstream oledstream-pico-emu metered-pico-firmware fit_pico >&2

# measure PANEL OPTION... INPUT
measure() {
    OLEDSTREAM_PICO_PROFILE=$work/profile "$build/oledstream" --duration 0.3 --panel "$@" \
        sim:pico-emu --fast --quiet --image "$build/firmware/metered-pico.uf2"
    sed 1d "$work/profile" >>"$work/all" # the first line holds the power-up
}

fractal=mandelbrot=size=128x128:rate=30:end_pts=40
chart=testsrc2=size=128x128:rate=30
noise=color=gray:size=96x64:rate=30,format=gbrp,noise=alls=100:allf=t+u
grey=$noise,hue=s=0 # which makes tiles with many shades
raw="$noise,lutrgb=r=2.5*val-192:g=2.5*val-192:b=2.5*val-192" # so wide that tiles go raw

measure ssd1331 --codec tiles --baud 230400 --duration 1 --start 1 "$demo"
measure ssd1331 --codec tiles --baud 460800 --duration 0.6 -f lavfi "$fractal"
measure ssd1331 --codec tiles --baud 921600 --duration 0.6 --dither none -f lavfi "$chart"
measure ssd1331 --codec tiles --baud 921600 --duration 0.6 -f lavfi "$grey"
measure ssd1331 --codec tiles --baud 1500000 -f lavfi "$noise"
measure ssd1331 --codec tiles --duration 0.2 -f lavfi "$raw"
measure st7789 --codec tiles --duration 0.2 --start 4 --dither none "$demo"
measure st7789 --codec tiles --start 1 "$demo"
measure st7789 --codec tiles --duration 0.15 --baud 3000000 -f lavfi "$fractal"
measure ssd1331 --codec motion --baud 19200 --duration 0.6 --start 1 "$demo"
measure ssd1331 --codec motion --baud 115200 --duration 0.6 --start 2 "$demo"
measure ssd1331 --codec motion --baud 460800 --start 4 "$demo"
measure ssd1331 --codec motion --baud 230400 -f lavfi "$fractal"
measure ssd1331 --codec motion --baud 460800 -f lavfi "$noise"
measure ssd1331 --codec motion --baud 115200 -f lavfi "$chart"
measure ssd1331 --codec motion --start 4 --duration 0.2 "$demo"
measure ssd1331 --lossless --baud 921600 --start 2 "$demo"
measure ssd1331 --lossless --baud 460800 -f lavfi "$chart"
measure ssd1306 --baud 115200 --duration 1 "$demo"
measure ssd1306 --baud 921600 --duration 1 --start 4 "$demo"
measure ssd1306 --baud 921600 -f lavfi "$noise"

"$build/tests/target/pico/fit_pico" <"$work/all" >"$work/costs.h"
cp "$work/costs.h" "$root/target/boards/pico/costs.h"
