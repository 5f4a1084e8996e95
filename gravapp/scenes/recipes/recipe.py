"""A script and the commands that do the same, gathered step by step."""

from collections import Counter
from dataclasses import fields, replace

from gravapp.engine.geodesy.region import Region
from gravapp.engine.quantities.settings import Settings
from gravapp.io.text.values import Height, format_height
from gravapp.scenes.state import FieldState, ModelSource
from gravapp.scenes.terrains import TerrainSource

from .python import Code, call, linspace, literal
from .shell import flags, path_word

MODEL = Code("model")
TERRAIN = Code("terrain")
GRID = Code("where")


def changed_from(default: Settings | ModelSource, chosen: Settings | ModelSource) -> dict[str, object]:
    """The fields in which they differ. Each is a keyword and a flag of the same name."""
    values = {field.name: getattr(chosen, field.name) for field in fields(default)}
    return {name: value for name, value in values.items() if value != getattr(default, name)}


def conventions(settings: Settings) -> dict[str, object]:
    return changed_from(Settings(), settings)


def given(**options: object) -> dict[str, object]:
    """Those that are not None, False, zero or empty."""
    return {name: value for name, value in options.items() if value}


def model_words(field: FieldState) -> list[str]:
    words = [path_word(field.model.name), *flags(_load_options(field.model))]
    if field.other:
        # A difference is in the tide system of its first model, so the second has no flag for one.
        options = _load_options(replace(field.other, tide_system=None))
        words += [f"--minus={field.other.name}", *flags(options, prefix="minus-")]
    return words


def _load_options(source: ModelSource) -> dict[str, object]:
    return changed_from(ModelSource(source.name), source)


def load_call(source: ModelSource) -> Code:
    return call("load_model", source.name, keywords=_load_options(source))


def height_word(height: float, on_terrain: bool) -> dict[str, object]:
    """As the command line takes it."""
    if not on_terrain:
        return given(height=height)
    return {"height": format_height(Height(height, on_terrain=True))}


def level_options(field: FieldState, model_radius: float, on_terrain: bool) -> dict[str, object]:
    """Where a grid or a map lies, as the command line takes it."""
    if field.on_sphere:
        return {"sphere": model_radius + field.height}
    return height_word(field.height, on_terrain)


def _terrain_options(source: TerrainSource) -> dict[str, object]:
    return given(unit=source.unit, zero=source.zero, variable=source.variable, latitude_first=source.latitude_first)


def terrain_words(source: TerrainSource | None) -> list[str]:
    if source is None:
        return []
    return [f"--terrain={source.path}", *flags(_terrain_options(source), prefix="terrain-")]


def places_call(kind: str, field: FieldState, lat: object, lon: object, on_terrain: bool = False) -> Code:
    """A Grid or Points at the field's height."""
    if on_terrain:
        return call(f"{kind}.on_terrain", lat, lon, field.height)
    if not field.on_sphere:
        return call(f"{kind}.geodetic", lat, lon, field.height)
    radius = f"model.radius + {literal(field.height)}" if field.height else "model.radius"
    return call(f"{kind}.spherical", lat, lon, Code(radius))


class Recipe:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.commands: list[list[str]] = []  # the arguments of each call of gravapp
        self._uses_numpy = False
        self._model = ""
        self._terrain: TerrainSource | None = None
        self._names: Counter[str] = Counter()

    def script(self) -> str:
        imports = ["import numpy as np", "", "import gravapp"] if self._uses_numpy else ["import gravapp"]
        return "\n".join([*imports, *self.lines]) + "\n"

    def load(self, field: FieldState) -> None:
        """From here on `model` is the field's model, or the difference of its two."""
        model: str = load_call(field.model)
        if field.other:
            model += f" - {load_call(field.other)}"
        if model != self._model:
            self._model = model
            self.lines += ["", f"{MODEL} = {model}"]

    def terrain(self, source: TerrainSource | None) -> dict[str, object]:
        """The keyword that hands over the user's terrain, if there is one. The model must be loaded."""
        if source is None:
            return {}
        if source != self._terrain:
            self._terrain = source
            keywords = {"body": MODEL, **_terrain_options(source)}
            self.lines.append(f"{TERRAIN} = {call('load_terrain', source.path, keywords=keywords)}")
        return {"terrain": TERRAIN}

    def assign(self, stem: str, expression: str, remark: str = "") -> Code:
        """To a new variable, whose name is returned."""
        variable = self._numbered(stem, "")
        comment = f"  # {remark}" if remark else ""
        self.lines.append(f"{variable} = {expression}{comment}")
        return Code(variable)

    def use_numpy(self) -> None:
        self._uses_numpy = True

    def command(self, *words: str, output: str) -> str:
        """It writes a file named like `output`, whose name is returned."""
        stem, dot, suffix = output.rpartition(".")
        file = self._numbered(stem, dot + suffix)
        self.commands.append([*words, "-o", file])
        return file

    def synthesise_grid(
        self,
        field: FieldState,
        names: tuple[str, ...],
        region: Region,
        steps: tuple[float, float],
        *,
        settings: Settings,
        model_radius: float,
        variable: str,
        output: str,
        on_terrain: bool = False,
        terrain: TerrainSource | None = None,
    ) -> tuple[Code, str]:
        """The variable and the file that hold the values. The grid itself is `GRID`."""
        lats, lons = region.axes(*steps)
        self.use_numpy()
        self.load(field)
        self.lines.append(f"lats = {linspace(lats)}")
        self.lines.append(f"lons = {linspace(lons)}")
        self.lines.append(f"{GRID} = {places_call('Grid', field, Code('lats'), Code('lons'), on_terrain)}")
        synthesis = call("synthesize", MODEL, list(names), GRID, keywords=self.terrain(terrain) | conventions(settings))
        result = self.assign(variable, synthesis, "SI units")

        level = level_options(field, model_radius, on_terrain)
        options = {"region": region, "step": steps, **level, **conventions(settings)}
        words = [*flags(options), *terrain_words(terrain)]
        file = self.command("grid", *model_words(field), "-f", ",".join(names), *words, output=output)
        return result, file

    def _numbered(self, stem: str, suffix: str) -> str:
        """result, result_2, result_3 and so on."""
        self._names[stem + suffix] += 1
        count = self._names[stem + suffix]
        return stem + suffix if count == 1 else f"{stem}_{count}{suffix}"
