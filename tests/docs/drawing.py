"""The parts of a wiring picture, as SVG."""
from html import escape

Point = tuple[float, float]

INK = "#222222"
FAINT = "#777777"
WHITE = "#ffffff"
POWER = "#d01c1c"
GROUND = "#111111"
GOLD = "#d9b44a"

PIN_RADIUS = 6
LABEL_GAP = 12
TAG_WIDTH = 42
TAG_HEIGHT = 16


class Drawing:
    """Wires go on top of all else, so the order of the calls matters little."""

    def __init__(self, width: int, height: int, title: str) -> None:
        self.width = width
        self.height = height
        self.title = title
        self.parts: list[str] = []
        self.wires: list[str] = []
        self.box((0, 0), (width, height), WHITE, radius=0)
        self.text((20, 24), title, size=17, bold=True)

    def box(self, corner: Point, size: Point, fill: str, radius: int = 8) -> None:
        self.parts.append(
            f'<rect x="{corner[0]:g}" y="{corner[1]:g}" width="{size[0]:g}" height="{size[1]:g}" '
            f'rx="{radius}" fill="{fill}"/>'
        )

    def disc(self, centre: Point, radius: float, fill: str) -> None:
        self.parts.append(
            f'<circle cx="{centre[0]:g}" cy="{centre[1]:g}" r="{radius:g}" fill="{fill}"/>'
        )

    def text(
        self,
        at: Point,
        words: str,
        fill: str = INK,
        anchor: str = "start",
        size: int = 13,
        bold: bool = False,
    ) -> None:
        """`at` is level with the middle of the letters."""
        weight = ' font-weight="bold"' if bold else ""
        self.parts.append(
            f'<text x="{at[0]:g}" y="{at[1] + size * 0.35:.1f}" fill="{fill}" font-size="{size}" '
            f'text-anchor="{anchor}"{weight}>{escape(words)}</text>'
        )

    def notes(self, top: float, *lines: str) -> None:
        for i, line in enumerate(lines):
            self.text((20, top + 20 * i), line)

    def pin(self, at: Point, label: str, label_side: int, is_used: bool = True) -> None:
        """On a dark part. `label_side` is 1 for a label on the right, and -1 on the left."""
        self.disc(at, PIN_RADIUS, GOLD)
        where = (at[0] + label_side * LABEL_GAP, at[1])
        anchor = "start" if label_side > 0 else "end"
        self.text(where, label, WHITE if is_used else "#b9c9c9", anchor, 12, is_used)

    def wire(self, colour: str, *points: Point, is_optional: bool = False) -> None:
        path = " ".join(f"{x:g},{y:g}" for x, y in points)
        dashes = ' stroke-dasharray="7 4"' if is_optional else ""
        self.wires.append(
            f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="3" '
            f'stroke-linejoin="round"{dashes}/>'
        )
        for x, y in points[0], points[-1]:
            self.wires.append(f'<circle cx="{x:g}" cy="{y:g}" r="3.5" fill="{colour}"/>')

    def tag(self, at: Point, side: int, name: str, reach: int = 16) -> None:
        """Joins a pin to GND or to a supply, without a wire across the picture."""
        colour = GROUND if name == "GND" else POWER
        near = at[0] + side * reach
        middle = near + side * TAG_WIDTH / 2
        self.wire(colour, at, (near, at[1]))
        corner = (middle - TAG_WIDTH / 2, at[1] - TAG_HEIGHT / 2)
        self.box(corner, (TAG_WIDTH, TAG_HEIGHT), colour, radius=4)
        self.text((middle, at[1]), name, WHITE, "middle", 11, bold=True)

    def svg(self) -> str:
        opening = (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{self.width}" height="{self.height}" '
            f'viewBox="0 0 {self.width} {self.height}" font-family="DejaVu Sans, sans-serif">'
        )
        title = f"<title>{escape(self.title)}</title>"
        return "\n".join([opening, title, *self.parts, *self.wires, "</svg>", ""])
