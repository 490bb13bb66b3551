"""Features that Vivado sets and nextpnr 0.11 does not. Without any one of them the bitstream loads,
and the design does not work. Adding one that a later nextpnr has set does no harm.
"""

import re
from typing import Iterator

from fasm import Feature

# These have no wire from the fabric, only a bit that ties each low or high. A multiplier has them
# low; left untied, it ignores its A input. See pull request 159 of openXC7/nextpnr-xilinx.
UNWIRED_DSP_PINS = {"INMODE": (0, 1, 2, 3, 4), "ALUMODE": (2, 3), "OPMODE": (6,)}


def dsp_ties(features: list[Feature]) -> Iterator[Feature]:
    for tile, name, _ in features:
        # Every DSP block in use has this, which says that it has no MREG.
        if found := re.fullmatch(r"DSP48\.(DSP_[01])\.ZMREG", name):
            side = tile.split("_")[1]
            for bus, pins in UNWIRED_DSP_PINS.items():
                for pin in pins:
                    yield Feature(tile, f"{found[1]}_{bus}{pin}.DSP_GND_{side}")
                    yield Feature(tile, f"DSP48.{found[1]}.ZIS_{bus}_INVERTED", 1 << pin)


def three_state_senses(features: list[Feature]) -> Iterator[Feature]:
    """Without ZINV_T1 a pad drives when it should float, and floats when it should drive."""
    outputs = {(tile, name) for tile, name, _ in features if name.endswith(".OQUSED")}
    for tile, name, _ in features:
        if found := re.fullmatch(r"[LR]IOI_T([01])\.[LR]IOI_OLOGIC[01]_TQ", name):
            # A tile with a single pad calls its wires 0, whichever half of a whole tile it is.
            halves = "01" if "_SING_" in tile else found[1]
            for half in halves:
                if (tile, f"OLOGIC_Y{half}.OQUSED") in outputs:
                    yield Feature(tile, f"OLOGIC_Y{half}.ZINV_T1")


def flash_clock(features: list[Feature]) -> Iterator[Feature]:
    for tile, name, _ in features:
        if name.startswith("CFG_CENTER_STARTUP_USRCCLKO."):
            yield Feature(tile, "STARTUP.USRCCLKO_CONNECTED")


def completed(features: list[Feature]) -> list[Feature]:
    return [*features, *dsp_ties(features), *three_state_senses(features), *flash_clock(features)]
