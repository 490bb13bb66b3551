"""uf2.py CHIP IMAGE.bin IMAGE.uf2 wraps a flash image for the drive of an rp2040 or rp2350."""

import struct
import sys
from pathlib import Path

FLASH_ADDRESS = 0x10000000
FAMILIES = {"rp2040": 0xE48BFF56, "rp2350": 0xE48BFF59}
ABSOLUTE_FAMILY = 0xE48BFF57

START_MAGIC = (0x0A324655, 0x9E5D5157)
END_MAGIC = 0x0AB16F30
HAS_FAMILY = 0x2000
HAS_EXTENSION = 0x8000
IGNORE_BLOCK = 0x9957E304
PAGE_SIZE = 256
LAST_PAGE = 0x10FFFF00
BLOCK = struct.Struct("<8I476sI")


def block(address: int, data: bytes, number: int, total: int, family: int) -> bytes:
    """Whatever `data` has beyond a page is an extension tag."""
    flags = HAS_FAMILY | (HAS_EXTENSION if len(data) > PAGE_SIZE else 0)
    return BLOCK.pack(
        *START_MAGIC, flags, address, PAGE_SIZE, number, total, family, data, END_MAGIC
    )


def erratum_block() -> bytes:
    """RP2350-E10: with a partition table in its flash, the chip needs this block first. It is
    the first of two, so that the chip does not take the file for finished."""
    data = b"\xef" * PAGE_SIZE + struct.pack("<I", IGNORE_BLOCK)
    return block(LAST_PAGE, data, 0, 2, ABSOLUTE_FAMILY)


def wrap(chip: str, image: bytes) -> bytes:
    offsets = range(0, len(image), PAGE_SIZE)
    blocks = [erratum_block()] if chip == "rp2350" else []
    for number, offset in enumerate(offsets):
        page = image[offset : offset + PAGE_SIZE]
        blocks.append(block(FLASH_ADDRESS + offset, page, number, len(offsets), FAMILIES[chip]))
    return b"".join(blocks)


def main() -> None:
    if len(sys.argv) != 4 or sys.argv[1] not in FAMILIES:
        sys.exit(__doc__)
    chip, source, destination = sys.argv[1:]
    Path(destination).write_bytes(wrap(chip, Path(source).read_bytes()))


if __name__ == "__main__":
    main()
