"""Finds a routed design's slowest paths, from the cells' delays in nextpnr's SDF file and the
wires' delays that in_nextpnr.py lists. Times are in picoseconds.

nextpnr's own figure leaves out every path that starts or ends in a DSP block. This has them.
"""

import re
from collections import defaultdict
from graphlib import TopologicalSorter
from typing import Iterable, NamedTuple

from failure import Failure

PICOSECONDS_IN_NANOSECOND = 1e3
PICOSECONDS_IN_MICROSECOND = 1e6

# From Project X-Ray's timings/DSP_L.sdf, for the only kind of DSP that synthesis.ys lets through.
DSP_CELL = "DSP48E1_DSP48E1"
DSP_CLOCK_TO_OUTPUT = 434
DSP_SET_UP = {"A": 3722, "B": 3536, "CEP": 524, "RSTP": 347}

CLOCK_PORTS = {"CK", "CLK", "CLKARDCLK", "CLKBWRCLK"}

SLOWEST = r"\(-?[\d.]+:-?[\d.]+:(-?[\d.]+)\)"
ARC = re.compile(rf"\(IOPATH (\S+) (\S+) {SLOWEST}")
CHECK = re.compile(rf"\(SETUPHOLD \(posedge (\S+)\) \(posedge \S+\) {SLOWEST}")
HEADING = re.compile(r'\((CELLTYPE|INSTANCE) "?(.*?)"?\)$')

Wire = tuple[str, str, str, str, float]


class Pin(NamedTuple):
    cell: str
    port: str


class Arrival(NamedTuple):
    time: float  # since the clock's edge
    after: Pin


class Timing:
    def __init__(self, sdf: Iterable[str], wires: Iterable[Wire]) -> None:
        # For each pin, the delay from each pin that leads to it.
        self._sources: dict[Pin, dict[Pin, float]] = defaultdict(dict)
        self._set_ups: dict[Pin, float] = {}
        self._dsps: set[str] = set()
        self._read_cells(sdf)
        for from_cell, from_port, to_cell, to_port, delay in wires:
            self._add_wire(Pin(from_cell, from_port), Pin(to_cell, to_port), delay)

        # Pins that no register leads to are left out.
        self.arrivals: dict[Pin, Arrival] = {}
        for pin in TopologicalSorter(self._sources).static_order():
            self._settle(pin)

        # For each input of a register, the shortest cycle that it allows.
        ends = self._set_ups.keys() & self.arrivals.keys()
        self.periods = {end: self.arrivals[end].time + self._set_ups[end] for end in sorted(ends)}
        if not self.periods:
            raise Failure("nextpnr's results have no path from one register to another")

    def megahertz(self) -> float:
        return PICOSECONDS_IN_MICROSECOND / max(self.periods.values())

    def path_to(self, end: Pin) -> list[Pin]:
        path = [end]
        while path[0].port not in CLOCK_PORTS:
            path.insert(0, self.arrivals[path[0]].after)
        return path

    def slowest_path(self) -> str:
        lines = []
        for pin in self.path_to(max(self.periods, key=lambda end: self.periods[end])):
            nanoseconds = self.arrivals[pin].time / PICOSECONDS_IN_NANOSECOND
            lines.append(f"{nanoseconds:6.2f} ns  {pin.cell} {pin.port}\n")
        return "".join(lines)

    def skew_ns(self, cell_name: str, port: str) -> float:
        """Among the cells that have `cell_name` in theirs."""
        pins = [pin for pin in self.arrivals if cell_name in pin.cell and pin.port == port]
        if not pins:
            raise Failure(f"nextpnr's results have no path to {cell_name}")
        times = [self.arrivals[pin].time for pin in pins]
        return (max(times) - min(times)) / PICOSECONDS_IN_NANOSECOND

    def _read_cells(self, sdf: Iterable[str]) -> None:
        heading = {"CELLTYPE": "", "INSTANCE": ""}
        for line in sdf:
            line = line.strip()
            cell = heading["INSTANCE"]
            if found := ARC.match(line):
                self._sources[Pin(cell, found[2])][Pin(cell, found[1])] = float(found[3])
            elif found := CHECK.match(line):
                self._set_ups[Pin(cell, found[1])] = float(found[2])
            elif found := HEADING.match(line):
                heading[found[1]] = re.sub(r"\\(.)", r"\1", found[2])
                if found[1] == "INSTANCE" and heading["CELLTYPE"] == DSP_CELL:
                    self._dsps.add(heading["INSTANCE"])

    def _add_wire(self, source: Pin, sink: Pin, delay: float) -> None:
        self._sources[sink][source] = delay
        if source.cell in self._dsps:
            self._sources[source][Pin(source.cell, "CLK")] = DSP_CLOCK_TO_OUTPUT
        if sink.cell in self._dsps and sink.port not in CLOCK_PORTS:
            bus = sink.port.rstrip("0123456789")
            if bus not in DSP_SET_UP:
                raise Failure(f"the set-up time of a DSP block's {bus} is not in {__file__}")
            self._set_ups[sink] = DSP_SET_UP[bus]

    def _settle(self, pin: Pin) -> None:
        if pin.port in CLOCK_PORTS:
            self.arrivals[pin] = Arrival(0, pin)
            return
        ways = [
            Arrival(self.arrivals[source].time + delay, source)
            for source, delay in self._sources.get(pin, {}).items()
            if source in self.arrivals
        ]
        if ways:
            self.arrivals[pin] = max(ways)
