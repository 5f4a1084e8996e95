"""The checks: one at a time for the Checks tab, and all together as a report."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal, TypeVar, Unpack

from gravapp.drawing.checks import errors, report, residuals
from gravapp.drawing.checks.residuals import ResidualView
from gravapp.drawing.checks.section import Section
from gravapp.drawing.panels import Panel
from gravapp.drawing.reports import REPORT_PAPER
from gravapp.engine.checks import cut, digits, identities, laplace, normal_field, timing, true_error
from gravapp.engine.checks.subject import Subject
from gravapp.engine.checks.verdict import Verdict
from gravapp.engine.errors import finite_number
from gravapp.engine.numerics.threads import Run
from gravapp.io.text.spreadsheet import text_file

from .arguments import Options, checked_model, settings_and_run
from .experiments import EXPERIMENTS, ExperimentName, experiment_section, experiment_subject
from .memory import KeepAll, Memory
from .model import Model

CheckName = Literal["laplace", "true_error", "digits", "identities", "normal_field", "cut", "timing"]
CHECKS: dict[CheckName, str] = {
    "laplace": "Laplace residuals",
    "true_error": "True error",
    "digits": "Digits near the pole",
    "identities": "Sum identities",
    "normal_field": "Normal field",
    "cut": "Ellipsoidal cut",
    "timing": "Timing",
}

Value = TypeVar("Value")


@dataclass(frozen=True)
class Checker:
    subject: Subject
    remembered: Memory
    residual_view: ResidualView | None = None  # None leaves out the residuals' panels, which cost syntheses
    component: str = digits.HARDEST_COMPONENT  # of T, whose digits to count
    experiment: ExperimentName | None = None  # which then stands in for all the checks

    def section(self, name: CheckName, run: Run) -> Section:
        subject = self.subject

        def findings(measure: Callable[[Subject, Run], Value]) -> Value:
            return self.remembered(name, partial(measure, subject, run))

        match name:
            case "laplace":
                return self._laplace_section(run)
            case "true_error":
                return errors.true_error_section(subject, findings(true_error.measure))
            case "digits":
                count_digits = partial(digits.measure, subject, self.component, run)
                return errors.digits_section(subject, self.remembered((name, self.component), count_digits))
            case "identities":
                return errors.identities_section(findings(identities.measure))
            case "normal_field":
                return errors.normal_field_section(subject, findings(normal_field.measure))
            case "cut":
                return errors.cut_section(subject, findings(cut.measure))
            case "timing":
                return errors.timing_section(subject, findings(timing.measure))

    def experiment_section(self, name: ExperimentName, run: Run) -> Section:
        return experiment_section(name, self.subject, self.remembered, self.component, run)

    def _laplace_section(self, run: Run) -> Section:
        subject = self.subject
        view = self.residual_view
        if view is None:
            return residuals.laplace_section(subject, self._traces(run))

        tracing, mapping, by_degree = run.split([5, 3, 5])
        findings = self._traces(tracing)
        samplings = residuals.map_samplings(view)
        panels: list[Panel] = []
        for (title, sampling), share in zip(samplings.items(), mapping.split([1] * len(samplings)), strict=True):
            grid = subject.grid(sampling.lats, sampling.lons)
            compute = partial(laplace.residual, subject, view.trace, grid, share)
            residual = self.remembered((view.trace, sampling.key), compute)
            panels.append(residuals.residual_map(subject, residual, sampling, title, view))
        degrees = self.remembered(("degrees", view.trace), partial(laplace.by_degree, subject, view.trace, by_degree))
        panels += residuals.residual_plots(findings.by_trace[view.trace], degrees, view)
        return residuals.laplace_section(subject, findings, panels, view.trace)

    def _traces(self, run: Run) -> laplace.Findings:
        return self.remembered("laplace", partial(laplace.measure, self.subject, run))


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """What `check` found. `print(report)` gives the tables of `gravapp check`.

    Examples
    --------
    >>> import gravapp
    >>> report = gravapp.check(gravapp.load_model("EGM96"), nmax=4)
    >>> report.passed, report.verdicts[0].name
    (True, 'Txx + Tyy + Tzz')
    >>> report.save("report.html")
    """

    _checker: Checker
    _sections: dict[str, Section]

    @property
    def verdicts(self) -> tuple[Verdict, ...]:
        """Each has a `name`, the relative error `value`, its `threshold`, and whether it `passed`."""
        return tuple(verdict for section in self._sections.values() for verdict in section.verdicts)

    @property
    def passed(self) -> bool:
        """Whether every check did."""
        return all(verdict.passed for verdict in self.verdicts)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the tables and figures as one HTML file that needs no other.

        Parameters
        ----------
        path : str or path
            Such as "report.html".
        """
        save_report(self, Path(path), Run())

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return report.as_text(self._checker.subject, self._sections)

    def __repr__(self) -> str:
        return f"<gravapp report: {report.conclusion(self._sections)}>"


def check(
    model: Model,
    *,
    height: float = 0.0,
    on_sphere: bool = True,
    experiment: ExperimentName | None = None,
    **options: Unpack[Options],
) -> Report:
    """Run every check of docs/validation.md on a model, with the chosen band, conventions and method.

    Parameters
    ----------
    model : Model
    height : float
        Above the model's reference sphere, in m.
    on_sphere : bool
        If False, Laplace's equation is checked at that height above the ellipsoid instead.
    experiment : str, optional
        Repeat one of the papers' experiments instead, to degree 360 at most: "curvatures_table1" to
        "curvatures_table4", "curvatures_fig3", "common_digits", "pines_recursion", "orbit1" or "orbit2". These take
        `nmax`, `ellipsoid`, `recursion` and, unless they compare methods, `method`. See docs/validation.md.
    **options
        The keywords of `synthesize`, such as `nmax`, `method` and `progress`.

    Returns
    -------
    Report
        With `passed`, `verdicts` and `save(path)` for an HTML file. Printing it gives the tables.

    Examples
    --------
    >>> import gravapp
    >>> model = gravapp.load_model("EGM96")
    >>> gravapp.check(model, nmax=4, method="pines").passed
    True
    >>> gravapp.check(model, nmax=4, method="clenshaw").passed  # it is undefined at the poles
    False
    """
    settings, run = settings_and_run(checked_model(model), options)
    return run_checks(Subject(model, settings, finite_number("height", height), bool(on_sphere)), run, experiment)


def run_checks(subject: Subject, run: Run, experiment: ExperimentName | None = None) -> Report:
    if experiment is not None:
        subject = experiment_subject(experiment, subject)
    checker = Checker(subject, KeepAll(), experiment=experiment)
    return Report(checker, _all_sections(checker, run))


def save_report(found: Report, path: Path, run: Run) -> None:
    """The maps of the residuals are computed only now; all else is remembered."""
    mapping, drawing = run.split([1, 1])
    checker = replace(found._checker, residual_view=ResidualView(REPORT_PAPER))
    with text_file(path) as stream:
        stream.write(report.as_html(checker.subject, _all_sections(checker, mapping), drawing))


def _all_sections(checker: Checker, run: Run) -> dict[str, Section]:
    if checker.experiment is not None:
        return {EXPERIMENTS[checker.experiment].title: checker.experiment_section(checker.experiment, run)}
    shares = run.split([1] * len(CHECKS))
    return {title: checker.section(name, share) for (name, title), share in zip(CHECKS.items(), shares, strict=True)}
