"""Scenes of the Map tab as the frames of a GIF."""

import io
from pathlib import Path
from typing import TYPE_CHECKING

from gravapp.drawing.figures import FigureOptions
from gravapp.engine.numerics.threads import Run
from gravapp.io.files import atomic

from .page import Scene
from .saving import FigureSource
from .tabs import map as map_scene

if TYPE_CHECKING:
    from PIL import Image

_FRAME_MS = 100
_OPTIONS = FigureOptions(width=254.0, dpi=100.0, type_size=11.0, max_height=180.0, table=False)  # 1000 pixels wide


def draw_frame(scene: Scene, run: Run) -> "Image.Image":
    from PIL import Image

    shown = scene.state.map.viewport(*scene.room())
    aspect = shown.width / shown.height if shown.region is None else None
    frame = FigureSource(scene, map_scene.build, aspect).printed(_OPTIONS, run)
    png, _ = frame._replace(footnote="").as_png()
    return Image.open(io.BytesIO(png)).convert("RGB").quantize(255, Image.Quantize.FASTOCTREE)


def write_animation(path: Path, frames: "list[Image.Image]") -> None:
    """A frame whose subtitle takes one line more has another size, and a GIF has only one."""
    from PIL import Image, ImageOps

    size = frames[0].size
    for index, frame in enumerate(frames):
        if frame.size != size:
            padded = ImageOps.pad(frame.convert("RGB"), size, color="white")
            frames[index] = padded.quantize(255, Image.Quantize.FASTOCTREE)
    with atomic(path) as scratch:
        frames[0].save(scratch, "GIF", save_all=True, append_images=frames[1:], duration=_FRAME_MS, loop=0)
