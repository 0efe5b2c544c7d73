"""Pictures as they are stored and printed: upright, opaque, in RGB and without metadata."""

import io
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PIL import Image

DAMAGED = (OSError, ValueError, SyntaxError)  # what Pillow raises for a broken file


def redrawn(source: "Image.Image", *, longest_side: int, kind: str) -> bytes:
    from PIL import Image, ImageOps

    source.thumbnail((longest_side, longest_side))
    upright = ImageOps.exif_transpose(source).convert("RGBA")
    paper = Image.new("RGB", upright.size, "white")
    paper.paste(upright, mask=upright)
    paper.save(file := io.BytesIO(), kind, quality=85)
    return file.getvalue()
