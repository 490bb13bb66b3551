#!/bin/sh
# test_motion_size.sh ELF checks that the `motion` codec fits the code memory that is promised.
set -eu

max=$((24 * 1024))
min=$((4 * 1024)) # with less, the linker has left the codec out
size=$(riscv64-unknown-elf-size "$1" | awk 'NR == 2 { print $1 + $2 }')
echo "$size bytes of code and constants, of at most $max"
test "$size" -le "$max" && test "$size" -ge "$min"
