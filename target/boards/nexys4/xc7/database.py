"""Project X-Ray's database, which says where in a chip's frames each feature's bits are."""

import json
from pathlib import Path
from typing import Any, Iterator, NamedTuple

from failure import Failure

WORD_BITS = 32

# A tile has bits on one or both of these buses, and each has its own file.
BUS_SUFFIXES = {"CLB_IO_CLK": ".db", "BLOCK_RAM": ".block_ram.db"}

# Debian's database is from 2021. These are the entries for STARTUPE2 that openXC7's has gained.
STARTUP_TILE = "CFG_CENTER_MID"
STARTUP_BITS = {("STARTUP.USRCCLKO_CONNECTED", 0): ("CLB_IO_CLK", "26_2196 27_2197 27_2198")}
STARTUP_FIXED_WIRES = "CFG_CENTER_STARTUP_"

# From a feature's name and index to its bus and its places: FRAME_BIT, or !FRAME_BIT for a zero.
Segbits = dict[tuple[str, int], tuple[str, str]]


class Bit(NamedTuple):
    frame: int
    position: int  # counted through all the frame's words


def entries(path: Path) -> Iterator[tuple[str, str]]:
    """Each line's feature, without the tile's type, and the rest. A missing file has none."""
    if path.exists():
        with path.open() as file:
            for line in file:
                feature, _, rest = line.partition(" ")
                yield feature.partition(".")[2], rest


class Database:
    def __init__(self, folder: Path, die: str) -> None:
        self._folder = folder
        self._tiles: dict[str, Any] = json.loads((folder / die / "tilegrid.json").read_text())
        self._segbits: dict[str, Segbits] = {}
        self._bitless: dict[str, set[str]] = {}

    def bits(self, tile: str, name: str, index: int) -> list[tuple[Bit, bool]]:
        """The bits that turn NAME[INDEX] on, and the level of each. A fixed wire has none."""
        if tile not in self._tiles:
            raise Failure(f"the FASM has {tile}.{name}, but the chip has no such tile")
        tile_type, buses = self._tiles[tile]["type"], self._tiles[tile]["bits"]
        if self._is_bitless(tile_type, name):
            return []

        # Some tiles are half of another type, or a copy of one.
        alias = buses.get("CLB_IO_CLK", {}).get("alias", {"type": tile_type, "start_offset": 0})
        bus, places = self._segbits_of(alias["type"]).get((name, index), ("", ""))
        if bus not in buses:
            raise Failure(f"the FASM has {tile}.{name}[{index}], which the database does not know")

        first_frame = int(buses[bus]["baseaddr"], 16)
        bits = []
        for place in places.split():
            frame, position = (int(number) for number in place.lstrip("!").split("_"))
            position -= alias["start_offset"] * WORD_BITS
            if not 0 <= position < buses[bus]["words"] * WORD_BITS:
                raise Failure(f"the FASM has {tile}.{name}, whose bits lie outside that tile")
            bit = Bit(first_frame + frame, buses[bus]["offset"] * WORD_BITS + position)
            bits.append((bit, not place.startswith("!")))
        return bits

    def _is_bitless(self, tile_type: str, name: str) -> bool:
        if tile_type not in self._bitless:
            path = self._folder / f"ppips_{tile_type.lower()}.db"
            self._bitless[tile_type] = {feature for feature, _ in entries(path)}
        is_startup_wire = tile_type == STARTUP_TILE and name.startswith(STARTUP_FIXED_WIRES)
        return is_startup_wire or name in self._bitless[tile_type]

    def _segbits_of(self, tile_type: str) -> Segbits:
        if tile_type not in self._segbits:
            table = dict(STARTUP_BITS) if tile_type == STARTUP_TILE else {}
            for bus, suffix in BUS_SUFFIXES.items():
                path = self._folder / f"segbits_{tile_type.lower()}{suffix}"
                for feature, places in entries(path):
                    name, _, index = feature.rstrip("]").partition("[")
                    table[name, int(index or 0)] = (bus, places)
            self._segbits[tile_type] = table
        return self._segbits[tile_type]
