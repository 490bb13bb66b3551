"""From features to the frames that xc7frames2bit takes, and from bitread's list back to bits."""

from collections import defaultdict
from typing import Iterable

from database import WORD_BITS, Bit, Database
from failure import Failure
from fasm import Feature

FRAME_WORDS = 101


def assemble(features: Iterable[Feature], database: Database) -> set[Bit]:
    """The bits that are one."""
    wanted: dict[Bit, tuple[bool, Feature]] = {}
    for feature in features:
        for index in range(feature.value.bit_length()):
            if not feature.value >> index & 1:
                continue
            for bit, level in database.bits(feature.tile, feature.name, index):
                other_level, other = wanted.setdefault(bit, (level, feature))
                if other_level != level:
                    raise Failure(
                        f"the FASM has both {other.tile}.{other.name} and "
                        f"{feature.tile}.{feature.name}, which conflict"
                    )
    return {bit for bit, (level, _) in wanted.items() if level}


def frames_text(ones: Iterable[Bit]) -> str:
    """Frames of zeros are left out."""
    frames: dict[int, list[int]] = defaultdict(lambda: [0] * FRAME_WORDS)
    for frame, position in ones:
        frames[frame][position // WORD_BITS] |= 1 << position % WORD_BITS
    lines = []
    for address, words in sorted(frames.items()):
        lines.append(f"0x{address:08X} " + ",".join(f"0x{word:08X}" for word in words) + "\n")
    return "".join(lines)


def parse_bitread(lines: Iterable[str]) -> set[Bit]:
    """Reads `bitread -y`, which lists each one as bit_FRAME_WORD_BIT."""
    ones = set()
    for line in lines:
        if line.startswith("bit_"):
            _, frame, word, bit = line.split("_")
            ones.add(Bit(int(frame, 16), int(word) * WORD_BITS + int(bit)))
    return ones


def check_same(read: set[Bit], wanted: set[Bit]) -> None:
    if wrong := read ^ wanted:
        raise Failure(
            f"the bitstream differs from the FASM in {len(wrong)} of its bits, "
            f"the first in frame 0x{min(wrong).frame:08X}"
        )
