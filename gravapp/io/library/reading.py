"""Reading a downloaded gravity model as the catalogue says, and holding the result to the catalogue."""

from dataclasses import replace

from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.bodies import known_c20
from gravapp.engine.models.model import GravityModel
from gravapp.engine.numerics.threads import Run
from gravapp.io.archives import unpacked
from gravapp.io.files import open_source
from gravapp.io.models.formats import described
from gravapp.io.models.headers import Header, Options
from gravapp.io.models.reading import is_model, read_unpacked

from . import store
from .catalogue import Entry

# Of the time that opening takes.
_SHARE_OF_CHECKSUM = 0.15


def read_entry(entry: Entry, options: Options, run: Run) -> GravityModel:
    if entry.content != "gravity":
        raise InputError(f"{entry.name} is a shape, not a gravity model; open it as a terrain")
    checking, reading = run.split([_SHARE_OF_CHECKSUM, 1 - _SHARE_OF_CHECKSUM])
    path = store.verified_path(entry, checking)
    with open_source(path, reading) as outer, unpacked(outer, is_model) as source:
        if entry.layout is None:
            model = read_unpacked(source, options)
        else:
            model = described.read(source, options, entry.layout, Header(body=entry.body, kind="whole"))
    if options.gm is None and not entry.fits_gm(model.gm):
        raise InputError(
            f"{path}: its GM was read as {model.gm:g} m³/s², but that of {entry.body.capitalize()} is "
            f"{entry.body_gm:g}. The library describes this file wrongly; open a copy of it as a file of your own"
        )
    return _with_remarks(_with_central_mass(model), entry)


def _with_central_mass(model: GravityModel) -> GravityModel:
    """All of the catalogue's models are whole fields, but a table may fill its degree 0 with zeros."""
    if model.c[0, 0] != 0:
        return model
    c = model.c.copy()
    c[0, 0] = 1.0
    return replace(model, c=c, notes=(*model.notes, "It is a whole field, so C00 = 1 is taken in place of its 0."))


def _with_remarks(model: GravityModel, entry: Entry) -> GravityModel:
    notes = list(model.notes)
    warnings = list(model.warnings)
    if known_c20(entry.body) is None:
        notes.append(f"The spin of {entry.body.capitalize()} is left out: its reference is a sphere at rest.")
    if model.max_degree != entry.degree:
        warnings.append(f"The library lists degree {entry.degree}, but the file ends at degree {model.max_degree}.")
    return replace(model, name=entry.name, notes=tuple(notes), warnings=tuple(warnings))
