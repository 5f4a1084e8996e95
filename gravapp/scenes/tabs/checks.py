"""The Checks tab."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import TypeVar
from weakref import ref

from gravapp.api.check import Checker
from gravapp.api.experiments import EXPERIMENTS, experiment_subject, heeded_settings
from gravapp.drawing.checks.residuals import ResidualView
from gravapp.engine.checks.digits import HARDEST_COMPONENT
from gravapp.engine.checks.subject import Subject
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.table import FUNCTIONALS
from gravapp.scenes import fields, labels
from gravapp.scenes.page import Page, Scene
from gravapp.scenes.state import FieldState, PolesState, ViewState

Value = TypeVar("Value")
_BYTES_OF_FINDINGS = 2**20


def used_part(state: ViewState) -> ViewState:
    style = state.style.lines_alone()
    field = _field_of_experiment(state) if state.checks.check == "papers" else state.field
    return ViewState(field=field, style=style, poles=PolesState(cap=state.poles.cap), checks=state.checks)


def _field_of_experiment(state: ViewState) -> FieldState:
    """The paper's conventions, so that exports record those, and no other control starts a slow experiment anew."""
    name = state.checks.experiment
    heeded = heeded_settings(name, state.field)
    return replace(
        FieldState().with_models_of(state.field),
        quantity=state.field.quantity,
        nmax=heeded.nmax,
        ellipsoid=heeded.ellipsoid,
        method=heeded.method,
        recursion=heeded.recursion,
        height=EXPERIMENTS[name].height,
        surface="sphere",
        cut_choice="hard",
    )


def _subject(scene: Scene) -> Subject:
    field = scene.state.field
    checks = scene.state.checks
    if checks.check == "papers":
        return experiment_subject(checks.experiment, Subject(scene.model, heeded_settings(checks.experiment, field)))
    return Subject(scene.model, field.settings(scene.model, ("T",)).checked(scene.model), field.height, field.on_sphere)


def build(scene: Scene, run: Run) -> Page:
    state = scene.state
    field = state.field

    def remembered(key: Hashable, compute: Callable[[], Value]) -> Value:
        return fields.recent.get((ref(scene.model), field.without_quantity(), key), _BYTES_OF_FINDINGS, compute)

    is_derivative = FUNCTIONALS[field.quantity].follows_frame
    subject = _subject(scene)
    checker = Checker(
        subject,
        remembered,
        residual_view=ResidualView(
            scene.size,
            trace=state.checks.trace,
            relative=state.checks.relative,
            cap=state.poles.cap,
            style=state.style.for_drawing(),
        ),
        component=field.quantity[1:] if is_derivative else HARDEST_COMPONENT,
    )
    facts = labels.cut_facts([(scene.model, subject.settings)])
    if state.checks.check == "papers":
        section = checker.experiment_section(state.checks.experiment, run)
        facts = {**facts, "degrees": f"0-{subject.highest_degree}"}
    else:
        section = checker.section(state.checks.check, run)
    return Page(
        state,
        section.panels,
        section.columns,
        section.caption,
        table=section.table,
        verdicts=section.verdicts,
        facts=facts,
    )
