#!/usr/bin/env python3
"""test_routing.py FIRMWARE-FOLDER WORK-FOLDER has bitstream.sh route the smallest board with the
real open tools. target/boards/nexys4/xc7 must be on PYTHONPATH. WORK-FOLDER is kept, so only the
first run, and one after a change to the design, takes long."""

import csv
import os
import re
import shutil
import subprocess
import sys
import unittest
from pathlib import Path

import fasm
import omissions
import tools

HERE = Path(__file__).resolve().parent
SCRIPT = HERE.parents[2] / "target/boards/nexys4/bitstream.sh"
IMAGES, WORK = (Path(argument) for argument in sys.argv[1:3])

BOARD = "nexys-a7-50t"
PART = "xc7a50tcsg324-1"
WRITE_IDCODE = bytes.fromhex("30018001 0362c093")  # UG470 gives the packet, and the XC7A50T's code

# From Digilent's master constraints for the Nexys A7: JD1 to JD3, JC3, JC4 and the flash's DQ1.
PULLED_UP = {"H4", "H1", "G1", "J2", "G6", "K18"}
THREE_STATE_PADS = 18  # JA, JB, SCL and SDA
MULTIPLIERS = 4


def make(panel: str) -> tuple[str, bytes]:
    """The stand-in for CMake leaves the build alone."""
    (WORK / "firmware").mkdir(parents=True, exist_ok=True)
    shutil.copy(IMAGES / f"nexys4-{panel}.elf", WORK / "firmware")
    environment = {
        **os.environ,
        "PATH": f"{HERE / 'mock'}{os.pathsep}{os.environ['PATH']}",
        "OLEDSTREAM_FPGA_TOOLS": "open",
    }
    command = [str(SCRIPT), BOARD, panel, str(WORK)]
    result = subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True)
    print(result.stdout, flush=True)
    result.check_returncode()
    return result.stdout, (WORK / f"firmware/{BOARD}-{panel}.bit").read_bytes()


class Routing(unittest.TestCase):
    said: str
    bitstream: bytes
    features: set[fasm.Feature]

    @classmethod
    def setUpClass(cls) -> None:
        cls.said, cls.bitstream = make("ssd1331")
        latest = max((WORK / "fpga").glob(f"{PART}-*/design.fasm"), key=os.path.getmtime)
        cls.features = set(omissions.completed(fasm.parse(latest.read_text().splitlines())))

    def tiles_with(self, pattern: str) -> list[str]:
        return sorted(tile for tile, name, _ in self.features if re.search(pattern, name))

    def test_it_meets_its_clock_and_is_for_that_chip(self) -> None:
        [megahertz] = re.findall(r"routed at ([\d.]+) MHz", self.said)
        self.assertGreaterEqual(float(megahertz), 100)
        self.assertIn("Read back", self.said)
        self.assertIn(WRITE_IDCODE, self.bitstream)

    def test_another_firmware_goes_into_the_same_routing(self) -> None:
        said, bitstream = make("ssd1306")
        self.assertNotRegex(said, "Synthesising|Placing")
        frames = self.bitstream.partition(WRITE_IDCODE)[2]
        other_frames = bitstream.partition(WRITE_IDCODE)[2]
        self.assertEqual(len(frames), len(other_frames))
        self.assertTrue(frames != other_frames)

    def test_the_right_pins_are_pulled_up(self) -> None:
        database = tools.find_tools(WORK / "fpga/tools").database
        with (database / PART / "package_pins.csv").open() as file:
            tiles = [row["tile"] for row in csv.DictReader(file) if row["pin"] in PULLED_UP]
        self.assertEqual(self.tiles_with("PULLTYPE.PULLUP"), sorted(tiles))

    def test_what_nextpnr_omits_is_there(self) -> None:
        self.assertEqual(len(self.tiles_with("ZINV_T1")), THREE_STATE_PADS)
        self.assertEqual(len(self.tiles_with("INMODE1.DSP_GND")), MULTIPLIERS)
        self.assertEqual(len(self.tiles_with("USRCCLKO_CONNECTED")), 1)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
