"""From the VHDL to FASM, with a placeholder for the firmware. Each step has a folder of its own,
and is skipped if that already holds the result for the same inputs.
"""

import hashlib
import json
import re
import shutil
from pathlib import Path
from typing import Callable, NamedTuple

import code_memory
from failure import Failure
from timing import Timing
from tools import NEXTPNR, Tools, run

HERE = Path(__file__).resolve().parent
RTL = HERE.parent / "rtl"
PIN_TABLE = HERE.parent / "pins.txt"
PINOUTS = ("nexys4", "nexys4-ddr")  # the table's columns after the port

# Now and then the router takes an address the long way round. --tmg-ripup has it try again.
NEXTPNR_OPTIONS = (
    "--freq 105 --timing-allow-fail --threads 1 --router router2 --tmg-ripup "
    "--placer-heap-timingweight 30 --placer-heap-critexp 4"
).split()

ANY_FIRMWARE = """
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.basics.all;

package firmware is
  constant IMAGE : words := (0 => x"00000001");
end package;
"""


class Routing(NamedTuple):
    fasm: Path
    megahertz: float
    skew_ns: float  # among the pins of JA
    slowest_path: Path


def make(folder: Path, inputs: dict[str, str], recipe: str, step: Callable[[], object]) -> None:
    """Takes `step` in an emptied `folder` with files of the `inputs`, unless that has been done."""
    stamp = folder / "done"
    digest = hashlib.sha256(json.dumps([inputs, recipe]).encode()).hexdigest()
    if stamp.exists() and stamp.read_text() == digest:
        return
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name, text in inputs.items():
        (folder / name).write_text(text)
    step()
    stamp.write_text(digest)


def own_files(*names: str) -> dict[str, str]:
    return {name: (HERE / name).read_text() for name in names}


def verilog(work: Path) -> str:
    """The design, whose code memory starts as placeholder.hex."""
    package = work / "any_firmware.vhd"
    package.write_text(ANY_FIRMWARE)
    sources = [*(RTL / "sources.txt").read_text().split(), str(package), "system/nexys4_top.vhd"]
    command = ["ghdl", "--synth", "--std=93", "--out=verilog", *sources, "-e", "nexys4_top"]
    design = run(command, RTL, work / "ghdl.log")

    # GHDL's comments and their lines would reach the cells' names, and so change the routing.
    design = re.sub(r"^ */\*.*\*/\n", "", design, flags=re.MULTILINE)

    # Yosys takes over a minute to read the words one by one.
    words = rf"initial begin\n(?: *(\w+)\[\d+\] = \S+;\n){{{code_memory.WORDS}}} *end"
    design, count = re.subn(words, r'initial $readmemh("placeholder.hex", \1);', design)
    if count != 1:
        raise Failure("cannot find the code memory in GHDL's Verilog; GHDL 2.0 is known to work")
    return design


def synthesise(tools: Tools, work: Path) -> Path:
    """Returns the netlist."""
    folder = work / "netlist"
    inputs = own_files("synthesis.ys", "block_ram.txt")
    inputs["design.v"] = verilog(work)
    inputs["placeholder.hex"] = "".join(f"{word:08x}\n" for word in code_memory.placeholder())

    def step() -> None:
        print("Synthesising with Yosys", flush=True)
        tools.run(["yosys", "-q", "-l", "synthesis.log", "-s", "synthesis.ys"], folder)

    make(folder, inputs, tools.identity("yosys"), step)
    return folder / "netlist.json"


def constraints(pinout: str) -> str:
    lines = []
    for row in PIN_TABLE.read_text().splitlines():
        if row.strip() and not row.startswith("#"):
            port, *pins, pull, _label, _signal = row.split()
            properties = f"PACKAGE_PIN {pins[PINOUTS.index(pinout)]} IOSTANDARD LVCMOS33"
            if pull == "up":
                properties += " PULLTYPE PULLUP"
            lines.append(f"set_property -dict {{{properties}}} [get_ports {{{port}}}]\n")
    return "".join(lines)


def measure(folder: Path) -> None:
    """Writes figures.json and slowest-path.txt. The frequency is ours, or nextpnr's if lower."""
    with (folder / "cells.sdf").open() as sdf:
        timing = Timing(sdf, json.loads((folder / "wires.json").read_text()))
    log = (folder / f"{NEXTPNR}.log").read_text(errors="replace")
    reported = re.findall(r"Max frequency for clock .*: ([\d.]+) MHz", log)
    if not reported:
        raise Failure(f"nextpnr has given no frequency; its log is in {folder}")
    megahertz = min(timing.megahertz(), float(reported[-1]))
    (folder / "figures.json").write_text(json.dumps([megahertz, timing.skew_ns("ja_pad", "IN")]))
    (folder / "slowest-path.txt").write_text(timing.slowest_path())


def route(tools: Tools, netlist: Path, part: str, pinout: str, seed: int) -> Routing:
    folder = netlist.parents[1] / f"{part}-{pinout}-seed-{seed}"
    inputs = {**own_files("in_nextpnr.py"), "pins.xdc": constraints(pinout)}
    command = [NEXTPNR, *NEXTPNR_OPTIONS, "--device", part, "--seed", str(seed)]
    command += ["--json", str(netlist), "-o", "xdc=pins.xdc", "--run", "in_nextpnr.py"]
    command += ["-o", "fasm=design.fasm", "--sdf", "cells.sdf"]

    def step() -> None:
        print(f"Placing and routing with seed {seed}, which takes a minute or two", flush=True)
        tools.run(command, folder)
        measure(folder)

    netlist_digest = (netlist.parent / "done").read_text()
    recipe = [command, tools.identity(NEXTPNR), netlist_digest, own_files("timing.py")]
    make(folder, inputs, json.dumps(recipe), step)
    megahertz, skew_ns = json.loads((folder / "figures.json").read_text())
    return Routing(folder / "design.fasm", megahertz, skew_ns, folder / "slowest-path.txt")
