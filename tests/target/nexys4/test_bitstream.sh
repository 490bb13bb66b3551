#!/bin/sh
# test_bitstream.sh FIRMWARE.vhd runs bitstream.sh against a stand-in for Vivado.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d "${TMPDIR:-/tmp}/with space.XXXXXX")
trap 'rm -rf "$work"' EXIT
mkdir "$work/firmware"
cp "$1" "$work/firmware/nexys4-ssd1331.vhd"
PATH=$here/mock:$PATH
export MOCK_SLACK=0.5
unset OLEDSTREAM_FPGA_TOOLS

# expect STATUS TEXT BOARD PANEL
expect() {
    status=0
    "$here/../../../target/boards/nexys4/bitstream.sh" "$3" "$4" "$work" >"$work/said" 2>&1 ||
        status=$?
    if [ "$status" -ne "$1" ] || ! grep -qF -e "$2" "$work/said"; then
        echo "$3 with $4 ended with $status, and should have ended with $1 and said '$2':"
        cat "$work/said"
        exit 1
    fi
}

# expect_bitstream BOARD PART SCK-PIN
expect_bitstream() {
    expect 0 "openFPGALoader --board" "$1" ssd1331
    grep -x "$2" "$work/firmware/$1-ssd1331.bit"
    grep -xF "ja[3] $3 LVCMOS33" "$work/firmware/$1-ssd1331.bit"
}

expect_bitstream nexys4 xc7a100tcsg324-1 E17
expect_bitstream nexys4-ddr xc7a100tcsg324-1 G17
expect_bitstream nexys-a7-50t xc7a50tcsg324-1 G17
expect 2 "there is no board" basys3 ssd1331
expect 2 "there is no panel" nexys4 ili9342

cp "$1" "$work/firmware/nexys4-st7789.vhd"
expect 0 "nexys4-st7789.bit" nexys4 st7789
grep -xF "flash_cs_n L13 LVCMOS33" "$work/firmware/nexys4-st7789.bit"

grep -F "COMPRESS TRUE BITSTREAM.CONFIG.CONFIGRATE 33" "$work/firmware/nexys4-st7789.bit"
test "$(sed -n 's/ is pulled up//p' "$work/firmware/nexys4-st7789.bit" | xargs)" = \
    "knob_n[0] knob_n[1] knob_n[2] scl sda flash_miso"

MOCK_SLACK="0.5 -1"
expect 0 "routed at 105.3 MHz" nexys4 ssd1331
MOCK_SLACK="-1 0.2"
expect 0 "routed at 102.0 MHz" nexys4 ssd1331
MOCK_SLACK="-1 -0.25"
expect 1 "misses its timing by 0.25 ns" nexys4 ssd1331
test ! -e "$work/firmware/nexys4-ssd1331.bit"

export OLEDSTREAM_FPGA_TOOLS=ise
expect 2 "choose vivado or open" nexys4 ssd1331
