"""Pictures as data: URLs, since the typesetter reads nothing outside the document."""

import base64
import io

from common.pictures import DAMAGED, redrawn

LONGEST_SIDE = 1400  # pixels: 200 to the inch across the page
FORMATS = ("JPEG", "PNG", "WEBP", "GIF")


def picture_url(
    data: bytes | None, *, lossless: bool = False, longest_side: int = LONGEST_SIDE
) -> str | None:
    """Upright, opaque and in RGB, which PDF/A always allows. None for what is no picture."""
    if not data:
        return None
    from PIL import Image

    kind = "png" if lossless else "jpeg"
    try:
        with Image.open(io.BytesIO(data), formats=FORMATS) as opened:
            content = redrawn(opened, longest_side=longest_side, kind=kind)
    except (*DAMAGED, Image.DecompressionBombError):
        return None
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def qr_code_url(link: str) -> str:
    import segno

    return segno.make_qr(link, error="m").png_data_uri(scale=8, border=0)
