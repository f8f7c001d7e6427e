#!/usr/bin/env python3
"""Remake the screenshots from the real program: `screenshots/make.py`.

It runs the release build in tmux, presses keys, and paints what tmux shows. Needs tmux, Pillow and DejaVu Sans Mono.
"""

import os
import re
import subprocess
import tempfile
import time
import unicodedata
from collections.abc import Iterator
import zipfile
from dataclasses import dataclass
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "target/release/docxrev"
CELL = (9, 18)
MARGIN = 10
Colour = tuple[int, int, int]
DARK: tuple[Colour, Colour] = ((216, 216, 216), (24, 24, 28))
LIGHT: tuple[Colour, Colour] = ((32, 32, 32), (255, 255, 255))
SIXTEEN: list[Colour] = [(0, 0, 0), (205, 49, 49), (13, 160, 90), (180, 160, 16), (36, 114, 200), (188, 63, 188), (17, 168, 205), (229, 229, 229)] * 2


@dataclass
class Shot:
    name: str
    size: tuple[int, int]
    keys: list[str]
    environment: str = "COLORTERM=truecolor COLORFGBG='15;0'"
    colours: tuple[Colour, Colour] = DARK
    arguments: str = "--demo --as Buyer"


SHOTS = [
    Shot("review", (124, 36), ["]"] * 12),
    Shot("comments-light", (124, 36), ["3", "j", "j", "j", "c", "Agreed at £1,250,000 once we have seen the policy."], "COLORTERM=truecolor COLORFGBG='0;15'", LIGHT),
    Shot("audit", (124, 36), [":audit", "Enter", "Enter"]),
    Shot("fields", (124, 36), [")", ")"]),
    Shot("colour-80x24", (80, 24), ["]"] * 3),
    Shot("picture", (100, 30), ["]", "Enter", "", ""], arguments="{home}/redline.docx"),
    Shot("no-colour-80x24", (80, 24), ["]"] * 3, "NO_COLOR=1"),
]


def replace_a_picture(folder: Path) -> None:
    """Writes the redline of two documents that differ in a chart."""
    office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="a" Type="{}" Target="{}"/></Relationships>'
    for name, heights in (("old", (60, 110, 150)), ("new", (60, 150, 210))):
        chart = Image.new("RGB", (320, 240), "white")
        for n, height in enumerate(heights):
            ImageDraw.Draw(chart).rectangle((30 + 95 * n, 230 - height, 100 + 95 * n, 230), fill=SIXTEEN[4 if n < 2 else 1])
        chart.save(folder / "chart.png")
        with zipfile.ZipFile(folder / f"{name}.docx", "w") as package:
            package.write(folder / "chart.png", "word/chart.png")
            package.writestr("[Content_Types].xml", '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Default Extension="png" ContentType="image/png"/></Types>')
            package.writestr("_rels/.rels", links.format(f"{office}/officeDocument", "word/document.xml"))
            package.writestr("word/_rels/document.xml.rels", links.format(f"{office}/image", "chart.png"))
            picture = f'<w:pict><shape xmlns="urn:schemas-microsoft-com:vml" alt="Charges by year"><imagedata xmlns:r="{office}" r:id="a"/></shape></w:pict>'
            package.writestr("word/document.xml", f'<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"><w:body><w:p><w:r>{picture}</w:r></w:p></w:body></w:document>')
    subprocess.run([PROGRAM, "compare", "old.docx", "new.docx", "-o", "redline.docx", "--as", "Seller"], cwd=folder, check=True, capture_output=True)


def capture(shot: Shot) -> list[str]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        def tmux(*words: str) -> str:
            return subprocess.run(["tmux", "-u", "-f", os.devnull, "-S", f"{home}/socket", *words], check=True, capture_output=True, text=True).stdout

        if "redline" in shot.arguments:
            replace_a_picture(Path(home))
        program = f"env HOME={home} XDG_CONFIG_HOME={home} XDG_STATE_HOME={home} LC_ALL=C.UTF-8 TERM=tmux-256color {shot.environment} {PROGRAM} {shot.arguments.format(home=home)}"
        tmux("new-session", "-d", "-x", str(shot.size[0]), "-y", str(shot.size[1]), program)
        for key in ["", *shot.keys]:
            tmux("send-keys", key)
            time.sleep(0.05 if key else 0.5)
        time.sleep(0.3)
        screen = tmux("capture-pane", "-p", "-e", "-N")
        tmux("kill-server")
        return screen.splitlines()


def indexed(n: int) -> Colour:
    if n < 16:
        return SIXTEEN[n]
    red, green, blue = ([0, 95, 135, 175, 215, 255][(n - 16) // unit % 6] if n < 232 else 8 + 10 * (n - 232) for unit in (36, 6, 1))
    return red, green, blue


def cells(lines: list[str], colours: tuple[Colour, Colour]) -> Iterator[tuple[int, int, str, Colour, Colour, set[int]]]:
    """Each character with its column, row, two colours and SGR attributes."""
    pen, attributes = list(colours), set[int]()
    for row, line in enumerate(lines):
        column = 0
        for codes, character in re.findall(r"\x1b\[([\d;]*)m|(.)", line):
            numbers = iter(int(code or 0) for code in codes.split(";") if not character)
            for code in numbers:
                if code == 0:
                    pen, attributes = list(colours), set()
                elif code < 10:
                    attributes.add(code)
                elif code < 30:
                    attributes -= {1, 2} if code == 22 else {code - 20}
                elif code % 10 == 8:
                    pen[code // 40] = indexed(next(numbers)) if next(numbers) == 5 else (next(numbers), next(numbers), next(numbers))
                else:
                    side = code // 10 in (4, 10)
                    pen[side] = colours[side] if code % 10 == 9 else SIXTEEN[code % 10]
            if character:
                ink, paper = reversed(pen) if 7 in attributes else pen
                red, green, blue = ((own + other) // 2 if 2 in attributes else own for own, other in zip(ink, paper))
                yield column, row, character, (red, green, blue), paper, attributes
                column += 2 if unicodedata.east_asian_width(character) in "WF" else 1


def paint(shot: Shot) -> Image.Image:
    faces = {(False, False): "", (True, False): "-Bold", (False, True): "-Oblique", (True, True): "-BoldOblique"}
    fonts = {key: ImageFont.truetype(f"DejaVuSansMono{face}.ttf", 15) for key, face in faces.items()}
    image = Image.new("RGB", (shot.size[0] * CELL[0] + 2 * MARGIN, shot.size[1] * CELL[1] + 2 * MARGIN), shot.colours[1])
    canvas = ImageDraw.Draw(image)
    for column, row, character, ink, paper, attributes in cells(capture(shot), shot.colours):
        x, y = MARGIN + column * CELL[0], MARGIN + row * CELL[1]
        canvas.rectangle((x, y, x + CELL[0] - 1, y + CELL[1] - 1), paper)
        canvas.text((x, y), character, ink, fonts[1 in attributes, 3 in attributes])
        for attribute, height in ((4, 16), (9, 9)):
            if attribute in attributes:
                canvas.line((x, y + height, x + CELL[0] - 1, y + height), ink)
    return image


if __name__ == "__main__":
    subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
    for each in SHOTS:
        paint(each).save(ROOT / "screenshots" / f"{each.name}.png", optimize=True)
