"""Opening a model by name or path, and describing it."""

import os
from dataclasses import replace
from datetime import date
from pathlib import Path

from gravapp.engine.checks import point_masses
from gravapp.engine.errors import InputError, one_of
from gravapp.engine.geodesy.ellipsoid import ellipsoid_label
from gravapp.engine.models.meaning import as_kind
from gravapp.engine.models.model import GravityModel, StatedKind, TideSystem, epoch_label, kind_label, resolution
from gravapp.engine.models.tides import PERMANENT_TIDE, in_tide_system
from gravapp.engine.numerics.threads import Run
from gravapp.io import library
from gravapp.io.library.names import entry_for
from gravapp.io.library.reading import read_entry
from gravapp.io.models.constants import checked_constant
from gravapp.io.models.epochs import parse_epoch
from gravapp.io.models.headers import Options
from gravapp.io.models.reading import read_model

from .arguments import warn
from .model import Model, as_model


class MissingFile(InputError):
    """The file may have moved, so the window asks where it is."""


def load_model(
    source: str | os.PathLike[str],
    *,
    epoch: str | date | float | None = None,
    gm: float | None = None,
    radius: float | None = None,
    tide_system: TideSystem | None = None,
    stated_tide_system: TideSystem | None = None,
    kind: StatedKind | None = None,
) -> Model:
    """Open a bundled model, a downloaded one or a model file. It never uses the network.

    Anything doubtful in the file raises a UserWarning, and anything wrong an InputError.

    Parameters
    ----------
    source : str or path
        A bundled name, such as "EGM96" or "EGM2008-720"; the name of a model that `gravapp models --download` or the
        window's library has fetched; or a file in one of the formats of docs/formats.md.
    epoch : date, ISO string or decimal year, optional
        When to take a model that varies in time.
    gm, radius : float, optional
        In m³/s² and m. They supply constants that the file lacks, or replace its own, good or bad, without rescaling.
    tide_system : {"tide_free", "zero_tide", "mean_tide"}, optional
        The system to convert an Earth model to.
    stated_tide_system : {"tide_free", "zero_tide", "mean_tide"}, optional
        The system that the coefficients are in, for a file that does not say. It changes no number by itself.
    kind : {"whole", "anomaly"}, optional
        Whether the normal field is still in the coefficients. By default the file and its coefficients decide.

    Returns
    -------
    Model

    Examples
    --------
    >>> import gravapp
    >>> model = gravapp.load_model("EGM96", tide_system="zero_tide")
    >>> print(f"{model.c[2, 0]:.7e}")
    -4.8416957e-04
    """
    model = run_load(
        source,
        Run(),
        epoch=epoch,
        gm=gm,
        radius=radius,
        tide_system=tide_system,
        stated_tide_system=stated_tide_system,
        kind=kind,
    )
    warn(f"{source}: {message}" for message in model.warnings)
    return model


def run_load(
    source: str | os.PathLike[str],
    run: Run,
    *,
    epoch: str | date | float | None = None,
    gm: float | None = None,
    radius: float | None = None,
    tide_system: TideSystem | None = None,
    stated_tide_system: TideSystem | None = None,
    kind: StatedKind | None = None,
) -> Model:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"the model must be a bundled name or a path, not {source!r:.60}")
    options = Options(
        epoch=None if epoch is None else parse_epoch(epoch),
        gm=None if gm is None else checked_constant("gm", gm),
        radius=None if radius is None else checked_constant("radius", radius),
    )
    model = as_model(_open(source, options, run))
    if kind is not None:
        model = as_kind(model, kind)
    if stated_tide_system is not None:
        model = _with_stated_tide_system(model, stated_tide_system)
    if tide_system is None:
        return model
    if tide_system in PERMANENT_TIDE and model.tide_system == "unknown" and model.kind != "anomaly":
        raise InputError(
            f"{model.name} does not state its tide system, so it cannot be converted to {tide_system}. If you know "
            "it, pass stated_tide_system= (--stated-tide-system on the command line)"
        )
    return in_tide_system(model, tide_system)


def _with_stated_tide_system(model: Model, stated: TideSystem) -> Model:
    one_of("stated_tide_system", stated, PERMANENT_TIDE)
    if model.tide_system == stated:
        return model
    if model.tide_system == "unknown":
        note = f"The file gives no tide system; it was stated to be {stated}."
        return replace(model, tide_system=stated, notes=(*model.notes, note))
    warning = f"The file says {model.tide_system}, but {stated} was stated and is used. C20 is as in the file."
    return replace(model, tide_system=stated, warnings=(*model.warnings, warning))


def _open(source: str | os.PathLike[str], options: Options, run: Run) -> GravityModel:
    name = library.bundled_name(source) if isinstance(source, str) else None
    if name in point_masses.MODELS:
        return point_masses.point_mass_model(name)
    if name is not None:
        return read_model(library.model_path(name), options, run)
    if entry := entry_for(source):
        return read_entry(entry, options, run)
    path = Path(os.path.expanduser(source))
    if not os.path.exists(path):
        bundled = ", ".join(library.MODELS)
        raise MissingFile(f"{source}: no such file. The bundled models are {bundled}; `gravapp models` lists more")
    return read_model(path, options, run)


def model_card(model: GravityModel) -> dict[str, str]:
    card = {
        "Model": model.name,
        "Body": model.body.capitalize(),
        "Kind": kind_label(model),
        "Degree": str(model.max_degree),
        "Resolution": f"{resolution(model.radius, model.max_degree) / 1000:,.1f} km (half wavelength)",
        "GM": f"{model.gm:.12g} m³/s²".replace("e+", "e"),
        "Radius": f"{model.radius:.12g} m",
        "Tide system": model.tide_system,
        "Ellipsoid": ellipsoid_label(model.reference_ellipsoid),
    }
    if model.sigmas and model.sigma_kind != "unknown":
        card["Sigmas"] = model.sigma_kind
    if epoch_label(model):
        card["Epoch"] = epoch_label(model)
    return card
