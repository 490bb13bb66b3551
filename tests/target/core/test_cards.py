#!/usr/bin/python3
"""Draws the manual's pictures of the test card, right and wrong, from the panel models.

usage: test_cards.py BUILD/view_test_card docs
"""
import io
import subprocess
import sys

from PIL import Image, ImageDraw

ZOOM = 2
SINGLE_ZOOM = 3
COLUMNS = 3
MARGIN = 16
CAPTION = 18
BACKGROUND = (96, 96, 96)

# The board is told the plain name each time, and the glass needs these keys as well.
SHEETS = {
    "test-card-colour.png": (
        "st7735",
        ["", "offset=1:2", "bgr=1", "invert=1", "mirror-x=1", "mirror-y=1"],
    ),
    "test-card-one-bit.png": (
        "sh1106-i2c",
        ["", "offset=0", "offset=4", "invert=1", "mirror-x=1", "mirror-y=1"],
    ),
}


def view(program, panel, key, zoom=ZOOM):
    glass = f"{panel},{key}" if key else panel
    ppm = subprocess.run([program, glass, panel], check=True, stdout=subprocess.PIPE).stdout
    card = Image.open(io.BytesIO(ppm))
    return card.resize((card.width * zoom, card.height * zoom), Image.NEAREST)


def draw_sheet(program, panel, keys):
    cards = [view(program, panel, key) for key in keys]
    width, height = cards[0].width + MARGIN, cards[0].height + CAPTION + MARGIN
    rows = -(-len(cards) // COLUMNS)
    sheet = Image.new("RGB", (COLUMNS * width + MARGIN, rows * height + MARGIN), BACKGROUND)
    for i, (key, card) in enumerate(zip(keys, cards)):
        x, y = MARGIN + i % COLUMNS * width, MARGIN + i // COLUMNS * height
        ImageDraw.Draw(sheet).text((x, y), f"Wrong: give {key}" if key else f"Right: {panel}")
        sheet.paste(card, (x, y + CAPTION))
    return sheet


def main():
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    program, folder = sys.argv[1:]
    for name, (panel, keys) in SHEETS.items():
        draw_sheet(program, panel, keys).save(f"{folder}/{name}", optimize=True)
    view(program, "ssd1331", "", SINGLE_ZOOM).save(f"{folder}/test-card-ssd1331.png", optimize=True)


if __name__ == "__main__":
    main()
