"""Opening a model by name or path, whatever its format."""

import os
from pathlib import Path
from typing import Any

from ..engine.checks import point_masses
from ..engine.errors import InputError, positive_number
from ..engine.jobs import Run
from ..engine.model import Model, extras, resolution
from ..engine.settings import Settings
from ..engine.synthesis import ellipsoid_label
from . import bundled, egm, icgem
from .epochs import parse_epoch
from .files import open_source
from .records import Options

# Each has recognises(source) and read(source, options). They are tried in this order.
READERS = (egm, icgem)
FORMAT_NAMES = "ICGEM .gfc and GeographicLib .egm"


def load(source: Any, run: Run, epoch: Any = None, gm: Any = None, radius: Any = None) -> Model:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"the model must be a bundled name or a path, not {source!r:.60}")
    options = Options(
        None if epoch is None else parse_epoch(epoch),
        None if gm is None else positive_number("gm", gm),
        None if radius is None else positive_number("radius", radius),
    )
    name = bundled.bundled_name(source) if isinstance(source, str) else None
    if name in point_masses.MODELS:
        return point_masses.point_mass_model(name)
    path = bundled.model_path(name) if name else Path(os.path.expanduser(source))
    if not os.path.exists(path):
        raise InputError(f"{source}: no such file. The bundled models are {', '.join(bundled.MODELS)}")
    if path.name.lower().endswith(".egm.cof"):
        path = path.with_suffix("")
    with open_source(path, run) as opened:
        for reader in READERS:
            if reader.recognises(opened):
                return reader.read(opened, options)
        raise opened.error(f"this is not a gravity model in a known format ({FORMAT_NAMES})")


def model_card(model: Model) -> dict[str, str]:
    card = {
        "Model": model.name,
        "Body": model.body.capitalize(),
        "Degree": str(model.max_degree),
        "Resolution": f"{resolution(model.radius, model.max_degree) / 1000:,.1f} km (half wavelength)",
        "GM": f"{model.gm:.12g} m³/s²".replace("e+", "e"),
        "Radius": f"{model.radius:.12g} m",
        "Tide system": model.tide_system,
        "Ellipsoid": ellipsoid_label(Settings().figure(model)),
    }
    if extras(model).epoch:
        card["Epoch"] = extras(model).epoch
    return card
