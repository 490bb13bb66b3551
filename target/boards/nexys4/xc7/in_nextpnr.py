"""nextpnr runs this in place of its own flow. Besides the FASM, it leaves wires.json: the delay of
every routed connection, as [from cell, port, to cell, port, picoseconds].

The memories fill most of a chip's block RAM. Left to itself, the placer drags the core apart after
them, and the design routes at 60 to 90 MHz.
"""

import json
import re
import sys
from typing import Any, Iterator

ctx: Any = sys.modules["__main__"].ctx

RAM = "RAMB18E1_RAMB18E1"
LUT = "SLICE_LUTX"
DSP = "DSP48E1_DSP48E1"
LOGIC = (LUT, "SLICE_FFX", "CARRY4")
LUT_INPUTS = ("A1", "A2", "A3", "A4", "A5", "A6")

# In tiles: a place amid the block RAMs and clear of holes, and the logic's reach from it.
CENTRES = {"xc7a50t": (68, 80), "xc7a100t": (101, 104)}
HALF_WIDTH = 24
HALF_HEIGHT = 22
COLUMN_COST = 0.6  # the delay across a tile, if that along one is 1

# By the names of their instances, from the one that most needs to be near the core.
MEMORIES = ("code_ram", "data_ram", "panel.queue", "receive_queue")

Wire = tuple[str, str, str, str, float]


def cells_of(*types: str) -> list[Any]:
    return [cell for _, cell in ctx.cells if cell.type in types]


def position(bel: str) -> tuple[int, int, int]:
    location = ctx.getBelLocation(bel)
    return location.x, location.y, location.z


def numbers_in_name(cell: Any) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", cell.name)]


def bit_order(ram: Any) -> list[int]:
    """Puts a name's first number, the bank, last: a bit's banks feed the same LUT."""
    numbers = numbers_in_name(ram)
    return numbers[1:] + numbers[:1]


def bels_around(x: int, y: int, bel_type: str) -> list[str]:
    """The nearest is first."""

    def distance(bel: str) -> float:
        bel_x, bel_y, _ = position(bel)
        return abs(bel_x - x) * COLUMN_COST + abs(bel_y - y)

    bels = [bel for bel in ctx.getBels() if ctx.getBelType(bel) == bel_type]
    return sorted(bels, key=lambda bel: (distance(bel), position(bel)))


def pin_memories(x: int, y: int) -> None:
    free = bels_around(x, y, RAM)
    for memory in MEMORIES:
        rams = sorted((ram for ram in cells_of(RAM) if memory in ram.name), key=bit_order)
        nearest, free = free[: len(rams)], free[len(rams) :]
        for ram, bel in zip(rams, sorted(nearest, key=position)):
            ram.setAttr("BEL", bel)


def pin_multipliers(x: int, y: int) -> None:
    """The placer knows nothing of their timing, and would scatter them."""
    for dsp, bel in zip(sorted(cells_of(DSP), key=numbers_in_name), bels_around(x, y, DSP)):
        dsp.setAttr("BEL", bel)


def fence_logic(x: int, y: int) -> None:
    corners = (x - HALF_WIDTH, y - HALF_HEIGHT, x + HALF_WIDTH, y + HALF_HEIGHT)
    ctx.createRectangularRegion("logic", *corners)
    for cell in cells_of(*LOGIC):
        ctx.constrainCellToRegion(cell.name, "logic")


def is_constant(net: Any) -> bool:
    return bool(net.name.startswith("$PACKER_"))


def avoid_address_cascades() -> None:
    """A block RAM can take its address from its neighbour. The router would chain whole columns
    that way, at 0.34 ns for each RAM, so each address pin is given its way in from the fabric."""
    for ram in cells_of(RAM):
        for name, port in ram.ports:
            if not name.startswith("ADDR") or port.net is None or is_constant(port.net):
                continue
            pips = list(ctx.getPipsUphill(ctx.getBelPinWire(ram.bel, name)))
            while len(pips) == 1:
                pips = list(ctx.getPipsUphill(ctx.getPipSrcWire(pips[0])))
            from_fabric = next(pip for pip in pips if "IMUX" in ctx.getPipSrcWire(pip))
            ctx.bindPip(from_fabric, port.net, sys.modules["__main__"].STRENGTH_WEAK)


def lut_sink_wires(lut: Any, port: str) -> list[str]:
    """After routing, nextpnr renames a LUT's inputs and adds those of the LUT that shares its pins.
    Its own SDF file then has mere estimates for them."""
    attributes = {name: value for name, value in lut.attrs}
    logical_port = attributes.get(f"X_ORIG_PORT_{port}")
    if logical_port is None:
        return []
    if not re.fullmatch(r"[A-Z]+\d", logical_port):
        raise RuntimeError(f"nextpnr would give {lut.name} a wrong table: two inputs share {port}")
    return [ctx.getBelPinWire(lut.bel, name) for name in LUT_INPUTS]


def wires_of(net: Any) -> Iterator[Wire]:
    pips = {wire: binding.pip for wire, binding in net.wires}
    source = ctx.getBelPinWire(net.driver.cell.bel, net.driver.port)
    delays = {source: 0.0}

    def delay_to(wire: str) -> float:
        if wire not in delays:
            own = ctx.getPipDelay(pips[wire]).maxDelay()
            delays[wire] = own + delay_to(ctx.getPipSrcWire(pips[wire]))
        return delays[wire]

    for user in net.users:
        sinks = [ctx.getBelPinWire(user.cell.bel, user.port)]
        if user.cell.type == LUT and user.port in LUT_INPUTS:
            sinks = lut_sink_wires(user.cell, user.port)
        if sinks:
            delay = max(delay_to(sink) for sink in sinks if sink in delays or sink in pips)
            yield net.driver.cell.name, net.driver.port, user.cell.name, user.port, delay


def write_wires() -> None:
    nets = [net for _, net in ctx.nets if net.driver.cell is not None and not is_constant(net)]
    with open("wires.json", "w") as file:
        json.dump([wire for net in nets for wire in wires_of(net)], file)


def main() -> None:
    centre = next(place for die, place in CENTRES.items() if die in ctx.getChipName())
    if not ctx.pack():
        raise RuntimeError("packing failed")
    pin_memories(*centre)
    pin_multipliers(*centre)
    fence_logic(*centre)
    if not ctx.place():
        raise RuntimeError("placing failed")
    avoid_address_cascades()
    if not ctx.route():
        raise RuntimeError("routing failed")
    write_wires()


main()
