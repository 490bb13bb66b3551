#!/bin/sh
# Builds the firmware, and makes a bitstream that holds it: with Vivado if that is on the PATH, and
# else with open tools. OLEDSTREAM_FPGA_TOOLS=vivado or =open chooses. The firmware drives every
# panel; PANEL is only the one that it expects until a host names another.
set -eu

stop() {
    echo "bitstream.sh: $2" >&2
    exit "$1"
}

need() {
    command -v "$1" >/dev/null || stop 1 "$1 is not on the PATH; $2"
}

with_vivado() {
    vivado -mode batch -nojournal -log "$name.log" -source "$here/vivado/bitstream.tcl" \
        -tclargs "$part" "$pinout" "nexys4-$panel.vhd" "$name.bit" ||
        stop 1 "Vivado failed; its log is $PWD/$name.log"
}

with_open_tools() {
    riscv64-unknown-elf-objcopy -O binary "nexys4-$panel.elf" "nexys4-$panel.bin"
    # shellcheck disable=SC2086 # a word for each seed
    python3 -B "$here/xc7/make_bitstream.py" "$part" "$pinout" "nexys4-$panel.bin" "$name.bit" \
        ../fpga ${OLEDSTREAM_FPGA_SEEDS:-1 2 3}
}

boards="nexys4, nexys4-ddr, nexys-a7-100t or nexys-a7-50t"
if [ $# -lt 1 ] || [ $# -gt 3 ]; then
    stop 2 "usage: bitstream.sh BOARD [PANEL [BUILD-FOLDER]], where BOARD is $boards"
fi
here=$(cd "$(dirname "$0")" && pwd)
root=$(cd "$here/../../.." && pwd)
board=$1
panel=${2-ssd1331}
build=${3-$root/build}

case $board in
nexys4) part=xc7a100tcsg324-1 pinout=nexys4 loader=nexys_a7_100 ;;
nexys4-ddr | nexys-a7-100t) part=xc7a100tcsg324-1 pinout=nexys4-ddr loader=nexys_a7_100 ;;
nexys-a7-50t) part=xc7a50tcsg324-1 pinout=nexys4-ddr loader=nexys_a7_50 ;;
*) stop 2 "there is no board '$board'; choose $boards" ;;
esac
case $panel in
ssd1331 | ssd1306 | ssd1306-32 | sh1106 | nt7108 | ssd1306-wall | sh1106-wall) target=firmware ;;
ssd1306-i2c | sh1106-i2c | ssd1351 | st7735 | st7789 | ili9341) target=$panel-image ;;
*) stop 2 "there is no panel '$panel'; \`oledstream --panel list\` names them" ;;
esac

tools=open
if command -v vivado >/dev/null; then
    tools=vivado
fi
tools=${OLEDSTREAM_FPGA_TOOLS:-$tools}
case $tools in
vivado) need vivado "source its settings64.sh first" ;;
open) need ghdl "install ghdl" && need python3 "install python3" ;;
*) stop 2 "OLEDSTREAM_FPGA_TOOLS is '$tools'; choose vivado or open" ;;
esac
need riscv64-unknown-elf-gcc "install gcc-riscv64-unknown-elf"

cmake -S "$root" -B "$build"
cmake --build "$build" --target "nexys4-$target"
cd "$build/firmware"

name=$board-$panel
rm -f "$name.bit"
if [ "$tools" = vivado ]; then
    with_vivado
else
    with_open_tools
fi
echo "Load it with: openFPGALoader --board $loader $PWD/$name.bit"
