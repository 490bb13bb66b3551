"""Reads the tables that the firmware and the bitstream take their pins from."""
import re
from pathlib import Path

BOARDS = Path(__file__).resolve().parents[2] / "target" / "boards"


def enumerators(header: Path) -> dict[str, int]:
    """Those of a C header that are set to a number, or to an earlier one."""
    values: dict[str, int] = {}
    for name, value in re.findall(r"^ +(\w+) = (\w+),?", header.read_text(), re.MULTILINE):
        values[name] = values[value] if value in values else int(value, 0)
    return values


def uno_pins() -> dict[str, str]:
    """What Arduino prints beside each pin that has one job, such as D10 for CS."""
    first_of_port = {"B": ("D", 8), "C": ("A", 0), "D": ("D", 0)}
    pins = {}
    for name, mask in enumerators(BOARDS / "uno" / "wiring.h").items():
        port, job = name.split("_", 1)
        letter, first = first_of_port[port]
        if bin(mask).count("1") == 1:
            pins[job] = f"{letter}{first + mask.bit_length() - 1}"
    return pins


def pico_pins() -> dict[str, str]:
    """Each job's GPIO, such as GP17 for CS."""
    table = enumerators(BOARDS / "pico" / "wiring.h")
    return {name.removeprefix("GP_"): f"GP{number}" for name, number in table.items()}


def nexys_socket(socket: str) -> dict[int, str]:
    """The signal on each pin of a Pmod socket that has one, such as CS for pin 1 of JA."""
    signals = {}
    for line in (BOARDS / "nexys4" / "pins.txt").read_text().splitlines():
        if line and not line.startswith("#"):
            label, signal = line.split()[-2:]
            if label.startswith(socket) and signal != "-":
                signals[int(label.removeprefix(socket))] = signal
    return signals
