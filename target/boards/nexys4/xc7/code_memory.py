"""Puts the firmware into a design that was routed without it, and reads it out of a bitstream.

The design is routed with a placeholder of random words. Each block RAM of the code memory holds one
bit of every word, and which bit is found by what it holds of the placeholder.
"""

import random
import struct
from collections import defaultdict
from typing import NamedTuple

from database import Bit, Database
from failure import Failure
from fasm import Feature

WORDS = 16384
WORD_BITS = 32
WORD_BYTES = 4
ROW_BITS = 256  # in one of a RAM's features INIT_00 to INIT_3F
ROWS = WORDS // ROW_BITS


class Ram(NamedTuple):
    tile: str
    half: str

    def row_name(self, row: int) -> str:
        return f"{self.half}.INIT_{row:02X}"


def placeholder() -> list[int]:
    generator = random.Random(0)
    return [generator.getrandbits(WORD_BITS) for _ in range(WORDS)]


def words_of(image: bytes) -> list[int]:
    size = WORDS * WORD_BYTES
    if not 0 < len(image) <= size:
        raise Failure(f"the firmware has {len(image)} bytes, and must have 1 to {size}")
    return list(struct.unpack(f"<{WORDS}I", image.ljust(size, b"\0")))


def column(words: list[int], bit: int) -> int:
    """That bit of every word, with the first word's lowest."""
    return int("".join(str(word >> bit & 1) for word in reversed(words)), 2)


def find_rams(features: list[Feature]) -> list[Ram]:
    """The RAM that holds each bit of the placeholder's words, from bit 0 up."""
    contents: dict[Ram, int] = defaultdict(int)
    for tile, name, value in features:
        half, is_row, row = name.partition(".INIT_")
        if is_row and half.startswith("RAMB18"):
            contents[Ram(tile, half)] |= value << int(row, 16) * ROW_BITS
    filled = [ram for ram, bits in contents.items() if bits != 0]
    holders = {contents[ram]: ram for ram in filled}
    words = placeholder()
    columns = [column(words, bit) for bit in range(WORD_BITS)]
    if len(filled) != WORD_BITS or holders.keys() != set(columns):
        raise Failure("Yosys has not made the code memory of one block RAM for each bit")
    return [holders[bits] for bits in columns]


def with_firmware(features: list[Feature], rams: list[Ram], words: list[int]) -> list[Feature]:
    rows = {}
    for bit, ram in enumerate(rams):
        bits = column(words, bit)
        for row in range(ROWS):
            rows[ram.tile, ram.row_name(row)] = (bits >> row * ROW_BITS) % (1 << ROW_BITS)
    others = [feature for feature in features if (feature.tile, feature.name) not in rows]
    return others + [Feature(tile, name, value) for (tile, name), value in rows.items()]


def check_firmware(ones: set[Bit], rams: list[Ram], words: list[int], database: Database) -> None:
    for index, wanted in enumerate(words):
        row, place = divmod(index, ROW_BITS)
        word = 0
        for bit, ram in enumerate(rams):
            [(where, _)] = database.bits(ram.tile, ram.row_name(row), place)
            word |= (where in ones) << bit
        if word != wanted:
            raise Failure(
                f"the bitstream has {word:08x} at address 0x{index * WORD_BYTES:x}, "
                f"where the firmware has {wanted:08x}"
            )
