"""FASM, the list of a design's features that nextpnr writes."""

import re
from typing import Iterable, NamedTuple

from failure import Failure

LINE = re.compile(
    r"(?P<tile>\w+)\.(?P<name>[\w.]+)"
    r"(?:\[(?:(?P<high>\d+):)?(?P<low>\d+)\])?"
    r"(?:\s*=\s*(?:\d*'(?P<base>[bodh]))?(?P<digits>[0-9a-fA-F_]+))?"
)
BASES = {"b": 2, "o": 8, "d": 10, "h": 16, None: 10}


class Feature(NamedTuple):
    tile: str
    name: str
    value: int = 1  # bit N says whether NAME[N] is on; a plain NAME is NAME[0]


def parse_feature(line: str) -> Feature:
    found = LINE.fullmatch(line)
    if found is None:
        raise ValueError("it is not FASM")
    low = int(found["low"] or 0)
    high = int(found["high"] or low)
    value = int(found["digits"] or "1", BASES[found["base"]])
    if high < low or value.bit_length() > high - low + 1:
        raise ValueError("its value does not fit")
    return Feature(found["tile"], found["name"], value << low)


def parse(lines: Iterable[str]) -> list[Feature]:
    features = []
    for number, line in enumerate(lines, start=1):
        line = line.partition("#")[0].strip()
        try:
            if line:
                features.append(parse_feature(line))
        except ValueError as error:
            raise Failure(f"cannot read line {number} of the FASM, '{line}': {error}") from None
    return features
