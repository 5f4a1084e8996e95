"""The papers' numerical experiments. They are slow, so they are checks that run only when asked for by name."""

from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import Literal, NamedTuple, TypeVar

from gravapp.drawing.checks import curvatures as curvature_sections
from gravapp.drawing.checks import four_methods
from gravapp.drawing.checks.section import Section
from gravapp.engine.checks import common_digits, curvatures, long_orbits, mixed_strides
from gravapp.engine.checks.subject import Subject
from gravapp.engine.errors import InputError, one_of
from gravapp.engine.geodesy.orbits import GOCE
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.settings import Conventions, Settings

from .memory import Memory

ExperimentName = Literal[
    "curvatures_table1",
    "curvatures_table2",
    "curvatures_table3",
    "curvatures_table4",
    "curvatures_fig3",
    "common_digits",
    "pines_recursion",
    "orbit1",
    "orbit2",
]
Findings = TypeVar("Findings")
PAPERS_DEGREE = 360


class Experiment(NamedTuple):
    title: str
    uses_method: bool  # or else it compares methods of its own
    height: float = 0.0  # above the model's sphere


EXPERIMENTS: dict[ExperimentName, Experiment] = {
    "curvatures_table1": Experiment("Curvatures, Table 1: the polar caps", uses_method=True),
    "curvatures_table2": Experiment("Curvatures, Table 2: two forms", uses_method=False),
    "curvatures_table3": Experiment("Curvatures, Table 3: Laplacians", uses_method=True),
    "curvatures_table4": Experiment("Curvatures, Table 4: the globe", uses_method=True),
    "curvatures_fig3": Experiment("Curvatures, Fig. 3: near the pole", uses_method=False),
    "common_digits": Experiment("Four methods, 7.2: common digits", uses_method=False, height=GOCE.height),
    "pines_recursion": Experiment("Four methods, Fig. 4: Pines's recursion", uses_method=False),
    "orbit1": Experiment("Four methods, ORBIT1 (slow)", uses_method=True, height=GOCE.height),
    "orbit2": Experiment("Four methods, ORBIT2 (very slow)", uses_method=True, height=GOCE.height),
}


def heeded_settings(name: ExperimentName, chosen: Conventions) -> Settings:
    """What an experiment leaves to the user. All else is as in the paper."""
    return Settings(
        nmax=None if chosen.nmax is None else min(chosen.nmax, PAPERS_DEGREE),
        ellipsoid=chosen.ellipsoid,
        method=chosen.method if EXPERIMENTS[name].uses_method else Settings.method,
        recursion=chosen.recursion,
    )


def experiment_subject(name: ExperimentName, asked: Subject) -> Subject:
    """It refuses whatever it would have to ignore, but for the degrees above the papers'."""
    one_of("experiment", name, EXPERIMENTS)
    chosen = asked.settings.checked(asked.model)
    heeded = heeded_settings(name, chosen)
    ignored = [field.name for field in fields(Settings) if getattr(chosen, field.name) != getattr(heeded, field.name)]
    if asked.height or not asked.on_sphere:
        ignored.append("the height and surface")
    if refused := [setting for setting in ignored if setting != "nmax"]:
        raise InputError(f"the experiment {name} follows its paper, and takes no choice of {', '.join(refused)}")
    return Subject(asked.model, heeded, EXPERIMENTS[name].height)


def experiment_section(name: ExperimentName, subject: Subject, remembered: Memory, component: str, run: Run) -> Section:
    """`subject` comes from `experiment_subject`. `component` is the one of V whose common digits to plot."""

    def findings(key: str, measure: Callable[..., Findings], *arguments: object) -> Findings:
        return remembered(key, partial(measure, subject, *arguments, run))

    match name:
        case "curvatures_table1":
            return curvature_sections.table_1_section(subject, findings("caps", curvatures.cap_surveys))
        case "curvatures_table2":
            return curvature_sections.table_2_section(subject, findings(name, curvatures.differences_between_caps))
        case "curvatures_table3":
            return curvature_sections.table_3_section(subject, findings("caps", curvatures.cap_surveys))
        case "curvatures_table4":
            return curvature_sections.table_4_section(subject, findings(name, curvatures.survey, curvatures.LATS))
        case "curvatures_fig3":
            return curvature_sections.figure_3_section(subject, findings(name, curvatures.differences_near_pole))
        case "common_digits":
            return four_methods.common_digits_section(subject, findings(name, common_digits.measure), component)
        case "pines_recursion":
            return four_methods.mixed_strides_section(subject, findings(name, mixed_strides.measure))
        case "orbit1":
            return four_methods.orbit_section(subject, findings(name, long_orbits.measure, long_orbits.ORBIT_1))
        case "orbit2":
            return four_methods.orbit_section(subject, findings(name, long_orbits.measure, long_orbits.ORBIT_2))
