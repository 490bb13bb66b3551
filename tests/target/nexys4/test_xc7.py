#!/usr/bin/env python3
"""The steps of the open tools' bitstream, on a made-up chip. target/boards/nexys4/xc7 must be on
PYTHONPATH."""

import contextlib
import io
import json
import random
import tempfile
import unittest
from pathlib import Path
from typing import Any
from unittest import mock

import code_memory
import fasm
import frames
import make_bitstream
import omissions
import routing
import tools
from database import Bit, Database
from failure import Failure
from fasm import Feature
from timing import Timing

LOGIC_SEGBITS = """\
LOGIC.PLAIN 01_33
LOGIC.MUX.A 02_05 !02_06
LOGIC.MUX.B !02_05 02_06
LOGIC.TABLE[00] 03_00
LOGIC.TABLE[01] 03_01
LOGIC.TABLE[02] 03_63
"""
RAMS = [code_memory.Ram(f"RAM_{index}", "RAMB18_Y0") for index in range(code_memory.WORD_BITS)]


def tile(kind: str, bus: str, base: int, **layout: Any) -> dict[str, Any]:
    return {"type": kind, "bits": {bus: {"baseaddr": hex(base), **layout}}}


class InFolder(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def database(self) -> Database:
        alias = {"type": "LOGIC", "start_offset": 1}
        grid = {
            "WHOLE": tile("LOGIC", "CLB_IO_CLK", 0x100, offset=4, words=2),
            "HALF": tile("LOGIC_SING", "CLB_IO_CLK", 0x200, offset=99, words=1, alias=alias),
        }
        for index, ram in enumerate(RAMS):
            grid[ram.tile] = tile("RAM", "BLOCK_RAM", 0x800000 + 0x80 * index, offset=0, words=8)
        (self.folder / "die").mkdir()
        (self.folder / "die/tilegrid.json").write_text(json.dumps(grid))
        (self.folder / "segbits_logic.db").write_text(LOGIC_SEGBITS)
        (self.folder / "ppips_logic.db").write_text("LOGIC.OUT.IN always\n")
        with (self.folder / "segbits_ram.block_ram.db").open("w") as file:
            for index in range(code_memory.WORDS):
                row, bit = divmod(index, code_memory.ROW_BITS)
                file.write(f"RAM.RAMB18_Y0.INIT_{row:02X}[{bit:03}] {row}_{255 - bit}\n")
        return Database(self.folder, "die")


class Frames(InFolder):
    def setUp(self) -> None:
        super().setUp()
        self.chip = self.database()

    def assemble(self, *lines: str) -> set[Bit]:
        return frames.assemble(fasm.parse(lines), self.chip)

    def test_a_feature_sets_its_bits_from_the_tiles_offset(self) -> None:
        self.assertEqual(self.assemble("WHOLE.PLAIN # why", ""), {Bit(0x101, 4 * 32 + 33)})
        self.assertEqual(self.assemble("WHOLE.MUX.A", "WHOLE.MUX.A"), {Bit(0x102, 4 * 32 + 5)})
        self.assertEqual(self.assemble("WHOLE.OUT.IN", "WHOLE.PLAIN = 0"), set())

    def test_values_have_their_lowest_bit_last(self) -> None:
        wanted = {Bit(0x103, 4 * 32 + 1), Bit(0x103, 4 * 32 + 63)}
        self.assertEqual(self.assemble("WHOLE.TABLE[2:0] = 3'b110"), wanted)
        self.assertEqual(self.assemble("WHOLE.TABLE[2:1] = 2'h3"), wanted)
        self.assertEqual(self.assemble("WHOLE.TABLE[1]", "WHOLE.TABLE[2]"), wanted)

    def test_half_a_tile_has_only_its_half_of_the_bits(self) -> None:
        self.assertEqual(self.assemble("HALF.PLAIN"), {Bit(0x201, 99 * 32 + 1)})
        self.assertRaisesRegex(Failure, "outside that tile", self.assemble, "HALF.MUX.A")

    def test_what_is_unknown_is_an_error(self) -> None:
        self.assertRaisesRegex(Failure, "no such tile", self.assemble, "OTHER.PLAIN")
        self.assertRaisesRegex(Failure, "MUX.C.*does not know", self.assemble, "WHOLE.MUX.C")
        self.assertRaisesRegex(Failure, r"TABLE\[3\]", self.assemble, "WHOLE.TABLE[3:0] = 4'h8")
        self.assertRaisesRegex(Failure, "line 2.*not FASM", self.assemble, "", "WHOLE")
        self.assertRaisesRegex(Failure, "not fit", self.assemble, "WHOLE.TABLE[1:0] = 3'b100")
        self.assertRaisesRegex(Failure, "line 1", self.assemble, "WHOLE.TABLE[1:0] = 2'b12")

    def test_a_conflict_is_an_error(self) -> None:
        with self.assertRaisesRegex(Failure, "WHOLE.MUX.A and WHOLE.MUX.B"):
            self.assemble("WHOLE.MUX.A", "WHOLE.MUX.B")

    def test_a_frame_is_written_as_101_words(self) -> None:
        words = ["0x00000000"] * 99 + ["0x80000002", "0x00000000"]
        ones = {Bit(0x201, 99 * 32 + 1), Bit(0x201, 99 * 32 + 31)}
        self.assertEqual(frames.frames_text(ones), f"0x00000201 {','.join(words)}\n")

    def test_the_read_back_notices_a_bit_too_many_or_too_few(self) -> None:
        wanted = self.assemble("WHOLE.PLAIN")
        listing = ["Config size: 9 words", "bit_00000101_005_01"]
        frames.check_same(frames.parse_bitread(listing), wanted)
        for wrong in (listing[:1], listing + ["bit_00000300_000_00"]):
            with self.assertRaisesRegex(Failure, "differs from the FASM in 1 of"):
                frames.check_same(frames.parse_bitread(wrong), wanted)


class CodeMemory(InFolder):
    def test_the_firmware_takes_the_placeholders_place(self) -> None:
        rams = random.Random(1).sample(RAMS, len(RAMS))
        routed = code_memory.with_firmware([], rams, code_memory.placeholder())
        self.assertEqual(code_memory.find_rams(routed), rams)

        firmware = code_memory.words_of(bytes(4 * 257) + b"\x00\x01\x00\x80\x01")
        chip = self.database()
        ones = frames.assemble(code_memory.with_firmware(routed, rams, firmware), chip)
        places = [(rams[8], 1), (rams[31], 1), (rams[0], 2)]
        wanted = {chip.bits(ram.tile, "RAMB18_Y0.INIT_01", at)[0][0] for ram, at in places}
        self.assertEqual(ones, wanted)

        code_memory.check_firmware(ones, rams, firmware, chip)
        ones.remove(chip.bits(rams[8].tile, "RAMB18_Y0.INIT_01", 1)[0][0])
        with self.assertRaisesRegex(Failure, "80000000 at address 0x404.*80000100"):
            code_memory.check_firmware(ones, rams, firmware, chip)

    def test_another_layout_is_refused(self) -> None:
        backwards = code_memory.with_firmware([], RAMS, code_memory.placeholder()[::-1])
        self.assertRaisesRegex(Failure, "for each bit", code_memory.find_rams, backwards)

    def test_the_firmware_must_fit(self) -> None:
        self.assertEqual(len(code_memory.words_of(bytes(65536))), 16384)
        self.assertRaisesRegex(Failure, "65537 bytes", code_memory.words_of, bytes(65537))
        self.assertRaisesRegex(Failure, "0 bytes", code_memory.words_of, b"")


class Omissions(unittest.TestCase):
    def added_to(self, *lines: str) -> list[Feature]:
        return omissions.completed(fasm.parse(lines))[len(lines) :]

    def test_only_a_three_state_pad_has_its_sense_put_right(self) -> None:
        added = self.added_to(
            "RIOI3_X1Y1.OLOGIC_Y0.OQUSED",
            "RIOI3_X1Y1.OLOGIC_Y1.OQUSED",
            "RIOI3_X1Y1.RIOI_T1.RIOI_OLOGIC1_TQ",
            "LIOI3_SING_X0Y99.OLOGIC_Y1.OQUSED",
            "LIOI3_SING_X0Y99.LIOI_T0.LIOI_OLOGIC0_TQ",
        )
        tiles = ("RIOI3_X1Y1", "LIOI3_SING_X0Y99")
        self.assertEqual(added, [Feature(name, "OLOGIC_Y1.ZINV_T1") for name in tiles])

    def test_a_multiplier_has_its_pins_tied_low_and_not_inverted(self) -> None:
        added = self.added_to("DSP_R_X9Y5.DSP48.DSP_1.ZMREG[0]")
        self.assertIn(Feature("DSP_R_X9Y5", "DSP_1_OPMODE6.DSP_GND_R"), added)
        self.assertIn(Feature("DSP_R_X9Y5", "DSP48.DSP_1.ZIS_OPMODE_INVERTED", 1 << 6), added)


class Paths(unittest.TestCase):
    SDF = r"""
        (CELLTYPE "SLICE_FFX")
        (INSTANCE \$ff)
        (IOPATH CK Q (300:325:350) (300:325:350))
        (SETUPHOLD (posedge D) (posedge CK) (50:75:100) (200:200:200))
        (CELLTYPE "SLICE_LUTX")
        (INSTANCE lut)
        (IOPATH A1 O6 (100:110:150) (100:110:150))
        (IOPATH A2 O6 (100:110:150) (100:110:150))
        (CELLTYPE "DSP48E1_DSP48E1")
        (INSTANCE \$flatten\\dsp)
    """.splitlines()
    LOOP = [("$ff", "Q", "lut", "A1", 3000.0), ("lut", "O6", "$ff", "D", 1400.0)]

    def test_a_path_adds_up_its_slowest_delays(self) -> None:
        self.assertEqual(Timing(self.SDF, self.LOOP).megahertz(), 200)

    def test_paths_to_and_from_a_dsp_block_count(self) -> None:
        timing = Timing(self.SDF, [*self.LOOP, ("$flatten\\dsp", "P7", "lut", "A2", 7916)])
        self.assertEqual(timing.megahertz(), 100)
        self.assertIn("dsp P7", timing.slowest_path())
        timing = Timing(self.SDF, [*self.LOOP, ("lut", "O6", "$flatten\\dsp", "A15", 778)])
        self.assertEqual(timing.megahertz(), 125)
        with self.assertRaisesRegex(Failure, "set-up time of a DSP block's C"):
            Timing(self.SDF, [("lut", "O6", "$flatten\\dsp", "C0", 0)])

    def test_skew_is_from_the_first_pin_to_the_last(self) -> None:
        pads = [("$ff", "Q", f"pad{at}", "IN", float(at)) for at in (900, 2400, 1000)]
        self.assertEqual(Timing(self.SDF, self.LOOP + pads).skew_ns("pad", "IN"), 1.5)

    def test_no_path_is_no_proof(self) -> None:
        self.assertRaisesRegex(Failure, "no path", Timing, self.SDF, [])


class Flow(InFolder):
    def make_with(self, *figures: tuple[float, float]) -> tuple[int, str]:
        """With a frequency and a skew for each seed. A bitstream holds the name of its FASM."""

        def route(*arguments: Any) -> routing.Routing:
            seed = arguments[-1]
            megahertz, skew_ns = figures[seed]
            return routing.Routing(Path(f"seed {seed}"), megahertz, skew_ns, Path("path"))

        def pack(_tools: object, _part: str, routed: Path, *_rest: object) -> Path:
            (self.folder / "packed").write_text(routed.name)
            return self.folder / "packed"

        (self.folder / "firmware").write_bytes(b"code")
        paths = [str(self.folder / name) for name in ("firmware", "out.bit", "work")]
        seeds = [str(seed) for seed in range(len(figures))]
        said = io.StringIO()
        with (
            mock.patch.multiple(make_bitstream, find_tools=mock.DEFAULT, pack=pack),
            mock.patch.multiple(routing, synthesise=mock.DEFAULT, route=route),
            contextlib.redirect_stdout(said),
            contextlib.redirect_stderr(said),
        ):
            return make_bitstream.main(["part", "nexys4", *paths, *seeds]), said.getvalue()

    def test_a_design_that_misses_its_timing_is_never_written(self) -> None:
        status, said = self.make_with((99.99, 0), (120, 3.1))
        self.assertEqual(status, 1)
        self.assertRegex(said, "(?s)only 99.9 MHz.*3.1 ns of skew.*no seed meets")
        self.assertNotIn("routed at", said)
        self.assertFalse((self.folder / "out.bit").exists())

    def test_the_first_seed_that_meets_it_is_taken(self) -> None:
        status, said = self.make_with((90, 0), (100, 3), (120, 0))
        self.assertEqual(status, 0)
        self.assertIn("routed at 100.0 MHz", said)
        self.assertEqual((self.folder / "out.bit").read_text(), "seed 1")

    def test_a_step_is_taken_again_only_after_a_change_or_a_failure(self) -> None:
        step = mock.Mock(side_effect=[None, None, Failure(), None])
        folder = self.folder / "step"
        for text, calls in (("a", 1), ("a", 1), ("b", 2)):
            routing.make(folder, {"input": text}, "recipe", step)
            self.assertEqual(step.call_count, calls)
        self.assertRaises(Failure, routing.make, folder, {"input": "b"}, "other", step)
        routing.make(folder, {"input": "b"}, "other", step)
        self.assertEqual(step.call_count, 4)

    def test_a_failing_tool_is_quoted(self) -> None:
        with self.assertRaisesRegex(Failure, "sh failed; its log is .*log\nno room"):
            tools.run(["sh", "-c", "echo no room >&2; exit 1"], self.folder, self.folder / "log")

    def test_tools_on_the_path_are_used_only_if_all_are_there(self) -> None:
        programs = self.folder / "bin"
        programs.mkdir()
        (self.folder / tools.DATABASE).mkdir(parents=True)
        with mock.patch.dict("os.environ", {"PATH": str(programs)}, clear=True):
            for program in tools.PROGRAMS:
                self.assertIsNone(tools.installed_tools())
                (programs / program).touch(mode=0o755)
            found = tools.find_tools(self.folder / "fetched")
        self.assertEqual(found.database, (self.folder / tools.DATABASE).resolve())
        self.assertFalse((self.folder / "fetched").exists())


if __name__ == "__main__":
    unittest.main()
