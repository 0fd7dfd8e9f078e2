"""One self-contained HTML page, made from blocks, for the screen and for print."""

import base64
from collections.abc import Iterable, Iterator
from datetime import date
from pathlib import Path

import jinja2
from markupsafe import Markup

from nlshear.formats.output import printable, safe_name, write_bytes, write_text
from nlshear.report.blocks import Block, Heading, Picture
from nlshear.studies.workers.aside import spread
from nlshear.version import __version__

_TEMPLATES = Path(__file__).parent / "templates"


def write_page(path: Path, title: str, blocks: Iterable[Block], subtitle: str = "") -> Path:
    """Write the page, and beside it each picture that has a stem."""
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    blocks = list(blocks)
    images = _images([k for k in _within(blocks) if isinstance(k, Picture)], path.parent)
    page = templates.get_template("page.html").render(
        title=title,
        subtitle=subtitle,
        blocks=blocks,
        parts=[block for block in blocks if isinstance(block, Heading) and block.level == 2],
        kinds={type(block).__name__ for block in _within(blocks)},
        kind_of=lambda block: type(block).__name__,
        own_file=lambda name: Markup((_TEMPLATES / name).read_text(encoding="utf-8")),
        embedded=lambda picture: images[id(picture)],
        version=__version__,
        today=date.today().isoformat(),
    )
    return write_text(path, printable(page))


def _within(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        yield block
        yield from _within(getattr(block, "blocks", ()))


def _images(pictures: list[Picture], folder: Path) -> dict[int, str]:
    """Each picture as a data address, by its id. It is drawn once, for the page and its file."""
    from nlshear.report.figures.style import png

    images = {}
    for picture, image in zip(pictures, spread(png, [k.figure for k in pictures]), strict=True):
        if picture.stem:
            write_bytes(folder / f"{safe_name(picture.stem)}.png", image)
        images[id(picture)] = f"data:image/png;base64,{base64.b64encode(image).decode()}"
    return images
