#!/bin/sh
# test_32_bits.sh ZIP compiles the Arduino library and its examples for a Cortex-M0+, against the
# stand-in core. It must lack nothing of its own, take `motion`'s RAM only when a sketch names that
# panel, and give each family of boards pins that are free there.
set -eu

core=$(realpath "$(dirname "$0")/core")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cmake -E tar xf "$1"

compile() {
    arm-none-eabi-gcc -mcpu=cortex-m0plus -mthumb -Os -Wall -Wextra -Werror -fdata-sections \
        -ffunction-sections -IOledStream/src -I"$core" "$@"
}
compile_cpp() {
    compile -std=gnu++11 -fno-exceptions -fno-rtti -fno-threadsafe-statics -x c++ "$@"
}

find OledStream/src -name '*.c' | while read -r source; do
    compile -c "$source"
done
compile_cpp -c OledStream/src/*.cpp

# ram_of SKETCH
ram_of() {
    compile_cpp -c "$1" -o sketch.obj
    compile -nostdlib -r -Wl,--gc-sections,-u,_Z5setupv,-u,_Z4loopv sketch.obj ./*.o -lgcc -o linked
    of_the_core=' (mem.*|pinMode|digital.*|millis|micros|delayMicroseconds|yield|Serial|SPI.*|(Two)?Wire.*|EEPROM.*)$'
    if arm-none-eabi-nm --demangle --undefined-only linked | grep -vE " U$of_the_core" >&2; then
        exit 1
    fi
    arm-none-eabi-size linked | awk 'NR == 2 { print $3 }'
}

for example in OledStream/examples/*/*.ino; do
    test "$(ram_of "$example")" -lt 12000
done
sed s/OLEDSTREAM_SSD1331/OLEDSTREAM_SSD1331_MOTION/ OledStream/examples/Play/Play.ino >Motion.ino
test "$(ram_of Motion.ino)" -gt 48000

# has_free_pins MACRO SCK MISO MOSI TAKEN-PIN...
has_free_pins() {
    flags="-D$1 -DSCK=$2 -DMISO=$3 -DMOSI=$4"
    shift 4
    {
        echo '#include <OledStreamPins.h>'
        for pin; do
            echo "static_assert(!OLEDSTREAM_PINS.has($pin), \"$pin is taken\");"
        done
    } >pins.ino
    # shellcheck disable=SC2086 # several flags
    compile_cpp $flags -fsyntax-only pins.ino
}

# Taken are flash, PSRAM, USB, the console, I2C, and the pins that choose how the chip starts.
# shellcheck disable=SC2046 # each pin is an argument
{
    has_free_pins ARDUINO_ARCH_RP2040 18 16 19 0 1 4 5 23 24 25 29
    has_free_pins CONFIG_IDF_TARGET_ESP32 18 19 23 $(seq 0 3) $(seq 5 12) 15 16 17 21 22 $(seq 34 39)
    has_free_pins CONFIG_IDF_TARGET_ESP32S2 36 37 35 0 8 9 19 20 $(seq 26 32) $(seq 43 46)
    has_free_pins CONFIG_IDF_TARGET_ESP32S3 12 13 11 0 3 8 9 19 20 $(seq 26 37) $(seq 43 46)
    has_free_pins CONFIG_IDF_TARGET_ESP32C3 4 5 6 2 8 9 $(seq 11 21)
    has_free_pins CONFIG_IDF_TARGET_ESP32C6 21 20 19 4 5 8 9 12 13 15 16 17 $(seq 22 30)
    has_free_pins ARDUINO_ARCH_ESP8266 14 12 13 1 3 $(seq 6 11) 15
    has_free_pins ARDUINO_ARCH_SAMD 9 10 8 11 12 13 14
}
has_free_pins ARDUINO_ARCH_OTHER 7 8 9 2>&1 | grep -q "SPI is on these pins"

python3 -c 'import json, sys; json.load(sys.stdin)["version"]' <OledStream/library.json
