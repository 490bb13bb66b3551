"""Makes a Nexys bitstream with Yosys, nextpnr and Project X-Ray. bitstream.sh runs it."""

import argparse
import fcntl
import math
import shutil
import sys
from pathlib import Path
from typing import Iterable

import code_memory
import fasm
import frames
import omissions
import routing
from database import Database
from failure import Failure
from tools import Tools, find_tools

CLOCK_MEGAHERTZ = 100
MAX_SKEW_NS = 3  # what SPI at 50 MHz leaves


def first_in_time(routings: Iterable[routing.Routing]) -> routing.Routing:
    for attempt in routings:
        shown = math.floor(attempt.megahertz * 10) / 10
        if attempt.megahertz < CLOCK_MEGAHERTZ:
            print(f"That reaches only {shown} MHz; see {attempt.slowest_path}")
        elif attempt.skew_ns > MAX_SKEW_NS:
            print(f"That leaves {attempt.skew_ns:.1f} ns of skew among JA's pins")
        else:
            print(f"The design is routed at {shown} MHz, and runs at {CLOCK_MEGAHERTZ}")
            return attempt
    raise Failure("no seed meets the timing; name others in OLEDSTREAM_FPGA_SEEDS, or use Vivado")


def pack(tools: Tools, part: str, routed: Path, firmware: list[int], folder: Path) -> Path:
    """Returns a bitstream in `folder` that has been read back and checked."""
    database = Database(tools.database, die=part.partition("csg")[0])
    with routed.open() as lines:
        features = omissions.completed(fasm.parse(lines))
    rams = code_memory.find_rams(features)
    ones = frames.assemble(code_memory.with_firmware(features, rams, firmware), database)

    folder.mkdir(exist_ok=True)
    bitstream = folder / "unchecked.bit"
    bitstream.unlink(missing_ok=True)
    (folder / "design.frames").write_text(frames.frames_text(ones))
    part_file = f"--part_file={tools.database / part / 'part.yaml'}"
    files = ["--frm_file=design.frames", f"--output_file={bitstream.name}"]
    tools.run(["xc7frames2bit", part_file, f"--part_name={part}", *files], folder)

    listing = tools.run(["bitread", part_file, "-y", "-z", bitstream.name], folder)
    read = frames.parse_bitread(listing.splitlines())
    frames.check_same(read, ones)
    code_memory.check_firmware(read, rams, firmware, database)
    print(f"Read back: its {len(read):,} ones are the FASM's, and its code is the firmware")
    return bitstream


def make_bitstream(options: argparse.Namespace) -> None:
    firmware = code_memory.words_of(options.firmware.read_bytes())
    work = options.work.resolve()
    work.mkdir(parents=True, exist_ok=True)
    with (work / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Failure(f"another bitstream is being made in {work}; wait for it") from None
        tools = find_tools(work / "tools")
        netlist = routing.synthesise(tools, work)
        routed = first_in_time(
            routing.route(tools, netlist, options.part, options.pinout, seed)
            for seed in options.seeds
        )
        bitstream = pack(tools, options.part, routed.fasm, firmware, work / "packing")
        shutil.move(bitstream, options.output)


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part")
    parser.add_argument("pinout", choices=routing.PINOUTS)
    parser.add_argument("firmware", type=Path, help="the code memory's bytes")
    parser.add_argument("output", type=Path)
    parser.add_argument("work", type=Path, help="a folder for the tools and their results")
    parser.add_argument("seeds", type=int, nargs="+", help="to try until one meets the timing")
    try:
        make_bitstream(parser.parse_args(arguments))
    except (Failure, OSError) as error:
        print(f"bitstream.sh: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
