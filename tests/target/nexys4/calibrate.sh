#!/bin/sh
# calibrate.sh BUILD-FOLDER plays generated clips on metered images, cycle by cycle, and prints the
# work_ns for target/boards/nexys4/description.h. It takes about five minutes.
set -eu

if [ $# -ne 1 ]; then
    echo "usage: $0 BUILD-FOLDER" >&2
    exit 2
fi
build=$1
demo=$(dirname "$0")/../../../media/samples/demo.mp4
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cmake --build "$build" --target oledstream oledstream-nexys4-rtl nexys4-metered-firmware \
    metered-nexys4-st7789-image fit_nexys4 >&2

# measure PANEL OPTION... INPUT
measure() {
    panel=$1
    shift
    OLEDSTREAM_RTL_PROFILE=$work/profile "$build/oledstream" --duration 0.4 "$@" sim:nexys4-rtl \
        --fast --panel "$panel" --image "$build/firmware/metered-nexys4-$panel.hex" >&2
    sed 1d "$work/profile" >>"$work/all" # the first line holds the power-up
}

fractal=mandelbrot=size=96x64:rate=30:end_pts=40
chart=testsrc2=size=96x64:rate=30
noise=color=gray:size=96x64:rate=30,format=gbrp,noise=alls=100:allf=t+u
raw="$noise,lutrgb=r=2.5*val-192:g=2.5*val-192:b=2.5*val-192" # so wide that tiles go raw

measure ssd1331 --codec tiles --baud 230400 --start 1 "$demo"
measure ssd1331 --codec tiles --baud 921600 --start 4 "$demo"
measure ssd1331 --codec tiles --baud 460800 -f lavfi "$fractal"
measure ssd1331 --codec tiles --baud 2000000 -f lavfi "$fractal"
measure ssd1331 --codec tiles --baud 1500000 -f lavfi "$noise"
measure ssd1331 --codec tiles --baud 12000000 -f lavfi "$noise"
measure ssd1331 --codec tiles --baud 12000000 -f lavfi "$raw"
measure st7789 --baud 12000000 --duration 0.1 --start 4 --dither none "$demo"
measure st7789 --baud 3000000 --duration 0.1 -f lavfi mandelbrot=size=240x240:rate=30:end_pts=40
measure ssd1331 --codec motion --baud 115200 --start 2 "$demo"
measure ssd1331 --codec motion --baud 460800 --start 4 "$demo"
measure ssd1331 --codec motion --baud 230400 -f lavfi "$fractal"
measure ssd1331 --codec motion --baud 921600 -f lavfi "$fractal"
measure ssd1331 --codec motion --baud 460800 -f lavfi "$noise"
measure ssd1331 --codec motion --baud 230400 -f lavfi "$chart"
measure ssd1331 --lossless --baud 921600 --start 2 "$demo"
measure ssd1331 --lossless --baud 460800 -f lavfi "$chart"
measure ssd1306 --baud 115200 "$demo"
measure ssd1306 --baud 921600 --start 1.5 "$demo"
measure ssd1306 --baud 921600 --start 4.5 "$demo"
measure ssd1306 --baud 921600 -f lavfi testsrc2=size=256x128:rate=60
measure ssd1306 --baud 921600 -f lavfi "$fractal"
measure sh1106 --baud 921600 -f lavfi "$noise"

"$build/tests/target/nexys4/fit_nexys4" <"$work/all"
