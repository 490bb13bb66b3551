#!/usr/bin/python3
"""Draws the manual's wiring pictures from the firmware's pin tables.

usage: wiring_pictures.py [--check] FOLDER

With --check it writes nothing, and fails if a picture in the folder is out of date.
"""
import sys
from pathlib import Path
from typing import Callable, NamedTuple

from drawing import FAINT, GROUND, INK, POWER, WHITE, Drawing, Point
from pin_tables import nexys_socket, pico_pins, uno_pins

PITCH = 26
LEFT, RIGHT = -1, 1
METAL = "#b8bcc2"
CHIP = "#333333"
MODULE = "#27408b"
MODULE_WIDTH = 250


class Signal(NamedTuple):
    printed: str  # on modules
    colour: str
    pmod_pin: int = 0
    is_pmod_only: bool = False


SIGNALS = {
    "SCK": Signal("SCK, SCL, CLK", "#e07b00", 4),
    "MOSI": Signal("MOSI, SDA, DIN", "#1f77d0", 2),
    "CS": Signal("CS", "#1a9641", 1),
    "DC": Signal("DC, D/C, A0", "#9440c8", 7),
    "RES": Signal("RES, RST", "#8c564b", 8),
    "CONTROL_A": Signal("VCCEN", "#d6479b", 9, True),
    "CONTROL_B": Signal("PMODEN", "#0a9396", 10, True),
    "SDA": Signal("SDA", "#1f77d0"),
    "SCL": Signal("SCL, SCK", "#e07b00"),
    "VCC": Signal("VCC, VDD", POWER, 6),
    "GND": Signal("GND", GROUND, 5),
}
SPI_JOBS = ["SCK", "MOSI", "CS", "DC", "RES", "CONTROL_A", "CONTROL_B"]

BY_NAME = "Go by the names that are printed on your module: its pins will be in another order."
DASHED = "Dashed wires are for a Pmod OLEDrgb only. Other modules have no such pins."
PICO_SIDE = "This is the side with the BOOTSEL button. The pins' names are printed underneath."
BACKLIGHT = "If the module has a backlight pin (BLK or LED), join it to 3.3 V too."

# Each board's edges from the top down, seen from above with the USB socket at the top.
UNO_EDGES = (
    "- - - - IOREF RESET 3.3V 5V GND GND VIN - A0 A1 A2 A3 A4 A5 -",
    "SCL SDA AREF GND D13 D12 D11 D10 D9 D8 - D7 D6 D5 D4 D3 D2 D1 D0",
)
PICO_EDGES = (
    "GP0 GP1 GND GP2 GP3 GP4 GP5 GND GP6 GP7 GP8 GP9 GND GP10 GP11 GP12 GP13 GND GP14 GP15",
    "VBUS VSYS GND 3V3_EN 3V3 VREF GP28 GND GP27 GP26 RUN GP22 GND "
    "GP21 GP20 GP19 GP18 GND GP17 GP16",
)


class Board:
    """Draws a board, and then knows where its pins are."""

    WIDTH = 200

    def __init__(self, drawing: Drawing, corner: Point, name: str, edges: tuple[str, str]) -> None:
        self.drawing = drawing
        self.left, self.top = corner
        self.labels = {LEFT: edges[0].split(), RIGHT: edges[1].split()}
        self.bottom = self.place(LEFT, len(self.labels[LEFT]))[1] + PITCH
        self.used: set[Point] = set()
        middle = self.left + self.WIDTH / 2
        fill = "#00737a" if name == "Uno" else "#1d6b34"
        drawing.box(corner, (self.WIDTH, self.bottom - self.top), fill)
        drawing.box((middle - 24, self.top - 12), (48, 34), METAL, radius=3)
        drawing.text((middle, self.top + 5), "USB", anchor="middle", size=12)
        drawing.text((middle, self.bottom - 20), name, WHITE, "middle", 18, bold=True)

    def place(self, side: int, row: int) -> Point:
        x = self.left + self.WIDTH / 2 + side * (self.WIDTH / 2 - 12)
        return (x, self.top + 40 + row * PITCH)

    def use(self, label: str, side: int = 0, which: int = 0) -> Point:
        """`side` and `which` choose among pins with the same label."""
        places = [
            self.place(edge, row)
            for edge, labels in self.labels.items()
            for row, printed in enumerate(labels)
            if printed == label and side in (0, edge)
        ]
        self.used.add(places[which])
        return places[which]

    def draw_pins(self) -> None:
        for side, labels in self.labels.items():
            for row, label in enumerate(labels):
                at = self.place(side, row)
                if label != "-":
                    self.drawing.pin(at, label, -side, at in self.used)


def draw_module(drawing: Drawing, x: float, side: int, name: str, rows: dict[str, float]) -> None:
    """Its pins are at `x`, at the heights in `rows`, and its body lies on that side of them."""
    top, bottom = min(rows.values()) - 44, max(rows.values()) + 20
    left = x - 12 if side == RIGHT else x + 12 - MODULE_WIDTH
    drawing.box((left, top), (MODULE_WIDTH, bottom - top), MODULE)
    drawing.text((left + MODULE_WIDTH / 2, top + 18), name, WHITE, "middle", 14, bold=True)
    for job, y in rows.items():
        drawing.pin((x, y), SIGNALS[job].printed, side)
        if "SCK" in rows:
            number = f"Pmod pin {SIGNALS[job].pmod_pin}"
            drawing.text((left + MODULE_WIDTH - 10, y), number, "#c9d3f5", "end", 11)


def connect(drawing: Drawing, job: str, *points: Point) -> None:
    drawing.wire(SIGNALS[job].colour, *points, is_optional=SIGNALS[job].is_pmod_only)


def number_pico_pins(drawing: Drawing, pico: Board) -> None:
    rows = len(pico.labels[LEFT])
    for row in range(rows):
        for side, number in (LEFT, row + 1), (RIGHT, 2 * rows - row):
            x, y = pico.place(side, row)
            if (x, y) in pico.used:
                drawing.text((x + side * 36, y - 10), f"pin {number}", FAINT, "middle", 11)


def pico_spi() -> Drawing:
    drawing = Drawing(680, 770, "A Pico and an SPI panel")
    pico = Board(drawing, (30, 64), "Pico", PICO_EDGES)
    starts = {job: pico.use(pico_pins()[job]) for job in SPI_JOBS}
    starts |= {"VCC": pico.use("3V3"), "GND": pico.use("GND", RIGHT, 2)}
    module_x = 410
    draw_module(drawing, module_x, RIGHT, "SPI panel", {job: y for job, (_, y) in starts.items()})
    for job, start in starts.items():
        connect(drawing, job, start, (module_x, start[1]))
    pico.draw_pins()
    number_pico_pins(drawing, pico)
    drawing.notes(680, PICO_SIDE, BY_NAME, DASHED, BACKLIGHT)
    return drawing


def pico_i2c() -> Drawing:
    drawing = Drawing(680, 750, "A Pico and a four-pin I2C panel")
    pico = Board(drawing, (410, 84), "Pico", PICO_EDGES)
    starts = {job: pico.use(pico_pins()[job]) for job in ("SDA", "SCL")}
    starts["GND"] = pico.use("GND", LEFT, 1)
    rows = {job: y for job, (_, y) in starts.items()}
    rows["VCC"] = min(rows.values()) - PITCH
    module_x = 268
    draw_module(drawing, module_x, LEFT, "I2C panel", rows)
    for job, start in starts.items():
        connect(drawing, job, start, (module_x, start[1]))
    supply = pico.use("3V3")
    right, above, left = supply[0] + 66, pico.top - 28, module_x + 50
    way = [(right, supply[1]), (right, above), (left, above), (left, rows["VCC"])]
    connect(drawing, "VCC", supply, *way, (module_x, rows["VCC"]))
    pico.draw_pins()
    number_pico_pins(drawing, pico)
    drawing.notes(700, PICO_SIDE, BY_NAME)
    return drawing


def uno_i2c() -> Drawing:
    drawing = Drawing(680, 700, "An Uno and a four-pin I2C panel that is sold for 5 V boards")
    uno = Board(drawing, (410, 64), "Uno", UNO_EDGES)
    starts = {job: uno.use(uno_pins()[job]) for job in ("SDA", "SCL")}
    starts |= {"VCC": uno.use("5V"), "GND": uno.use("GND", LEFT)}
    module_x = 268
    draw_module(drawing, module_x, LEFT, "I2C panel", {job: y for job, (_, y) in starts.items()})
    for job, start in starts.items():
        connect(drawing, job, start, (module_x, start[1]))
    uno.draw_pins()
    drawing.notes(650, "Load the firmware first, and wire the panel afterwards.", BY_NAME)
    return drawing


class Shifter:
    """A 74LVC245 with its notch at the top. Its eight channels are on the rows from `top` down."""

    WIDTH = 130
    CHANNELS = 8

    def __init__(self, drawing: Drawing, left: float, top: float) -> None:
        self.drawing = drawing
        self.left, self.right = left, left + self.WIDTH
        self.top = top
        middle = left + self.WIDTH / 2
        edge = top - 2 * PITCH
        drawing.box((left - 10, edge), (self.WIDTH + 20, (self.CHANNELS + 3) * PITCH), CHIP, 4)
        drawing.disc((middle, edge), 10, WHITE)
        drawing.text((middle, edge - 22), "74LVC245", anchor="middle", size=14, bold=True)
        inputs = ["DIR", *["in"] * self.CHANNELS, "GND"]  # not A1 to A8, which the Uno has too
        outputs = ["VCC", "OE", *["out"] * self.CHANNELS]
        for row, (on_left, on_right) in enumerate(zip(inputs, outputs)):
            y = top + (row - 1) * PITCH
            drawing.pin((self.left, y), f"{row + 1} {on_left}", RIGHT)
            drawing.pin((self.right, y), f"{on_right} {2 * len(inputs) - row}", LEFT)
        drawing.tag(self.input(-1), LEFT, "3.3 V", reach=22)
        drawing.tag(self.input(self.CHANNELS), LEFT, "GND", reach=22)
        drawing.tag(self.output(-2), RIGHT, "3.3 V", reach=22)
        drawing.tag(self.output(-1), RIGHT, "GND", reach=22)

    def input(self, channel: int) -> Point:
        return (self.left, self.top + channel * PITCH)

    def output(self, channel: int) -> Point:
        return (self.right, self.top + (channel + 1) * PITCH)


def draw_regulator(drawing: Drawing, uno: Board) -> None:
    five_volts, ground = uno.use("5V"), uno.use("GND", LEFT)
    x, top = uno.left - 50, five_volts[1]
    drawing.box((x - 88, top - 56), (100, 2 * PITCH + 76), CHIP, 4)
    for line, words in enumerate(("3.3 V", "regulator")):
        drawing.text((x - 38, top - 42 + 16 * line), words, WHITE, "middle", 12, bold=True)
    for name, start, colour in ("IN", five_volts, "#a000a0"), ("GND", ground, GROUND):
        drawing.pin((x, start[1]), name, LEFT)
        drawing.wire(colour, start, (x, start[1]))
    out = (x - 76, top + 2 * PITCH)
    drawing.pin(out, "OUT", RIGHT)
    drawing.tag(out, LEFT, "3.3 V", reach=22)


def pull_down(drawing: Drawing, at: Point, reach: float) -> None:
    """A resistor from a wire that runs upwards, to ground."""
    x, y = at
    drawing.wire(INK, at, (x + reach, y))
    drawing.box((x + reach, y - 9), (50, 18), "#e6cfa1", radius=3)
    drawing.text((x + reach + 25, y), "10 kΩ", anchor="middle", size=11)
    drawing.tag((x + reach + 50, y), RIGHT, "GND")


def wire_round_the_board(drawing: Drawing, uno: Board, job: str, end: Point, lane: int) -> None:
    """From the left edge, under the board. The wire of a higher lane goes round the lower one's."""
    start = uno.use(uno_pins()[job])
    left, below = uno.left - 16 * (lane + 1), uno.bottom + 16 * (lane + 1)
    right = uno.left + uno.WIDTH + 24 + 16 * lane
    way = [(left, start[1]), (left, below), (right, below), (right, end[1])]
    connect(drawing, job, start, *way, end)
    pull_down(drawing, (right, uno.bottom - 120 + 40 * lane), 50 - 16 * lane)


def uno_spi() -> Drawing:
    drawing = Drawing(1130, 800, "An Uno and an SPI panel, through a level shifter")
    uno = Board(drawing, (220, 64), "Uno", UNO_EDGES)
    draw_regulator(drawing, uno)
    drawing.tag(uno.use("GND", RIGHT), RIGHT, "GND", reach=22)

    starts = {job: uno.use(uno_pins()[job]) for job in SPI_JOBS[:-2]}
    top = min(y for _, y in starts.values())
    shifter = Shifter(drawing, 600, top)
    channels = {job: round((y - top) / PITCH) for job, (_, y) in starts.items()}
    for job, start in starts.items():
        connect(drawing, job, start, shifter.input(channels[job]))
    for lane, job in enumerate(("CONTROL_B", "CONTROL_A")):
        channels[job] = Shifter.CHANNELS - 2 + lane
        wire_round_the_board(drawing, uno, job, shifter.input(channels[job]), lane)
    if sorted(set(channels.values()) & set(range(Shifter.CHANNELS))) != sorted(channels.values()):
        sys.exit("the Uno's pins no longer line up with the shifter's; lay the picture out again")
    for spare in sorted(set(range(Shifter.CHANNELS)) - set(channels.values())):
        drawing.tag(shifter.input(spare), LEFT, "GND", reach=22)

    module_x = 880
    rows = {job: shifter.output(channel)[1] for job, channel in channels.items()}
    for job, y in rows.items():
        connect(drawing, job, (shifter.right, y), (module_x, y))
    rows |= {"VCC": max(rows.values()) + PITCH, "GND": max(rows.values()) + 2 * PITCH}
    draw_module(drawing, module_x, RIGHT, "SPI panel (3.3 V)", rows)
    drawing.tag((module_x, rows["VCC"]), LEFT, "3.3 V", reach=22)
    drawing.tag((module_x, rows["GND"]), LEFT, "GND", reach=22)
    uno.draw_pins()
    drawing.notes(
        690,
        "Join all the red 3.3 V tags on one rail of the breadboard, and all the black GND tags on "
        "the other. Wires join only at dots.",
        "No signal goes straight from the Uno to the panel, and nothing goes to the Uno's own 3.3V "
        "pin. An Uno prints 13 for D13.",
        BY_NAME,
        "Dashed wires and their resistors are for a Pmod OLEDrgb only. With any other module, join "
        "the chip's pins 8 and 9 to GND.",
        BACKLIGHT,
    )
    return drawing


def draw_socket(drawing: Drawing, top: float, socket: str, use: str) -> None:
    """As one looks into it, with the board face up: pin 1 is at the top right."""
    columns, step, left = 6, 92, 60
    jobs = {"D/C": "DC", "VCCEN": "CONTROL_A", "PMODEN": "CONTROL_B"}
    signals = {pin: jobs.get(name, name) for pin, name in nexys_socket(socket).items()}
    signals |= {5: "GND", 6: "VCC", 11: "GND", 12: "VCC"}
    drawing.text((20, top), f"{socket}: {use}", size=14, bold=True)
    drawing.box((left, top + 70), (columns * step, 90), CHIP, 4)
    drawing.box((left - 30, top + 160), (columns * step + 60, 10), "#2e7d32", 0)
    for pin in range(1, 2 * columns + 1):
        row, column = divmod(pin - 1, columns)
        x, y = left + (columns - column - 0.5) * step, top + 95 + 40 * row
        drawing.box((x - 9, y - 9), (18, 18), METAL, 2)
        drawing.text((x + 15, y), str(pin), WHITE, size=12)
        if pin in signals:
            signal, outwards = SIGNALS[signals[pin]], 1 if row else -1
            end = y + outwards * 50
            connect(drawing, signals[pin], (x, y), (x, end))
            name = "VCC 3.3 V" if signals[pin] == "VCC" else signal.printed.split(",")[0]
            drawing.text((x, end + outwards * 14), name, signal.colour, "middle", bold=True)


def nexys_sockets() -> Drawing:
    drawing = Drawing(680, 610, "A Nexys's sockets, as you look into them with the board face up")
    draw_socket(drawing, 64, "JA", "an SPI panel. A Pmod OLEDrgb plugs straight in, glass upwards")
    draw_socket(drawing, 304, "JC", "a four-pin I2C panel")
    drawing.notes(
        540,
        "An SPI module may print SCL or CLK for SCK, and SDA or DIN for MOSI. It still goes in JA.",
        DASHED,
        "One VCC and one GND are enough. Join a backlight pin (BLK or LED) to the other VCC.",
    )
    return drawing


PICTURES: dict[str, Callable[[], Drawing]] = {
    "wiring-nexys4.svg": nexys_sockets,
    "wiring-pico-i2c.svg": pico_i2c,
    "wiring-pico-spi.svg": pico_spi,
    "wiring-uno-i2c.svg": uno_i2c,
    "wiring-uno-spi.svg": uno_spi,
}


def main() -> None:
    options, folder = sys.argv[1:-1], Path(sys.argv[-1])
    if len(sys.argv) < 2 or options not in ([], ["--check"]) or not folder.is_dir():
        sys.exit(__doc__)
    for name, draw in PICTURES.items():
        path, picture = folder / name, draw().svg().encode()
        if not options:
            path.write_bytes(picture)
        elif not path.exists() or path.read_bytes() != picture:
            sys.exit(f"{path} is out of date; run {sys.argv[0]} {folder}")


if __name__ == "__main__":
    main()
