#!/bin/sh
# Has Yosys map a design to a 7-series FPGA, and prints its area and its longest logic path.
#   synthesise.sh ENTITY [FILE.vhd...]    the files are analysed after those of rtl/sources.txt
# The path has the cells' own delays and no wires, which only routing can give.
set -eu

if [ $# -eq 0 ]; then
    echo "usage: $0 ENTITY [FILE.vhd...]" >&2
    exit 2
fi
entity=$1
shift
rtl=$(cd "$(dirname "$0")/rtl" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# quietly COMMAND... shows the command's remarks only if it fails.
quietly() {
    "$@" 2>"$work/remarks" || {
        cat "$work/remarks" >&2
        exit 1
    }
}

while read -r name; do
    quietly ghdl -a --std=93 --workdir="$work" "$rtl/$name"
done <"$rtl/sources.txt"
for file in "$@"; do
    quietly ghdl -a --std=93 --workdir="$work" "$file"
done
quietly ghdl --synth --std=93 --workdir="$work" --out=verilog "$entity" >"$work/design.v"

cd "$work"
quietly yosys -q -p "
    read_verilog design.v
    synth_xilinx -flatten -top $entity
    check -assert
    select -assert-none t:LDCE t:LDPE
    tee -q -o area stat
    read_verilog -lib -specify -overwrite +/xilinx/cells_sim.v
    tee -q -o path sta"

awk -v entity="$entity" '
    $1 ~ /^LUT[1-6]$/ { luts += $2 }
    $1 == "INV" { inverters = $2 }
    $1 ~ /^RAM[0-9]+M$/ { lut_rams += $2 }
    $1 ~ /^FD.E$/ { flip_flops += $2 }
    $1 == "RAMB36E1" { block_rams += $2 }
    $1 == "RAMB18E1" { block_rams += $2 / 2 }
    $1 == "DSP48E1" { dsps = $2 }
    END {
        printf "%s: %d LUTs, %d inverters, %d LUT RAMs, %d flip-flops, %g block RAMs, %d DSPs\n",
            entity, luts, inverters, lut_rams, flip_flops, block_rams, dsps
    }' area

awk '
    /^Latest arrival/ { printf "longest logic path: %.2f ns, from its end back:\n", $NF / 1000 }
    /^Arrival histogram/ { exit }
    $1 ~ /^[0-9]+$/ && $1 > 0 {
        printf "  %5.2f %s %s\n", $1 / 1000, $NF, $2 ~ /^\$/ ? "" : $2
    }' path
