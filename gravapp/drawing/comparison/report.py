"""A comparison as text, and as one self-contained HTML page."""

from collections.abc import Sequence
from html import escape

from gravapp._version import __version__
from gravapp.drawing.maps.picture import MapStyle
from gravapp.drawing.panels import Table
from gravapp.drawing.reports import REPORT_PAPER, html_figure, html_start, html_table, text_table
from gravapp.engine.numerics.threads import Run
from gravapp.io.points.questions import without_flags
from gravapp.io.text.spreadsheet import one_line, provenance

from . import tables
from .shown import Shown
from .views import VIEWS, Views, views_of

_OUTLIERS_IN_TEXT = 10


def as_text(shown: Shown) -> str:
    """The explanation comes last."""
    lines = [shown.heading]
    for table in _tables(shown):
        lines += ["", one_line(table.title), *text_table(table)]
    sentences = [tables.fit_sentence(shown), shown.explanation.sentence if shown.explanation else ""]
    for sentence in filter(None, sentences):
        lines += ["", one_line(sentence)]
    return "\n".join(lines)


def _tables(shown: Shown) -> list[Table]:
    found = [tables.statistics_table(shown)]
    if shown.findings.outliers.any():
        found.append(tables.outlier_table(shown, _OUTLIERS_IN_TEXT))
    if len(shown.ranking) > 1:
        found.append(tables.ranking_table(shown))
    if shown.curves:
        found.append(tables.degree_table(shown))
    if shown.traces:
        found.append(tables.laplace_table(shown))
    return found


def as_html(shown: Shown, warnings: Sequence[str], run: Run) -> str:
    heading = f"gravapp {__version__} · {shown.heading}"
    parts = html_start(heading)
    if shown.explanation is not None:
        parts.append(f"<p><b>{escape(shown.explanation.sentence)}</b></p>")
    parts += [f"<p>{escape(one_line(without_flags(warning)))}</p>" for warning in warnings]
    parts += html_table(tables.statistics_table(shown))
    if len(shown.ranking) > 1:
        parts += html_table(tables.ranking_table(shown))

    views = Views(shown, REPORT_PAPER, MapStyle())
    names = [name for name in views_of(shown) if name != "difference" or not shown.findings.outliers.any()]
    for index, name in enumerate(names):
        run.report(index / len(names))
        figure, caption = views.view(name)
        parts += [
            f"<h2>{VIEWS[name]}</h2><p>{escape(caption)}</p>",
            html_figure(figure, VIEWS[name], heading),
        ]
        if name in ("outliers", "laplace") and figure.table is not None:
            parts += html_table(figure.table)
    conventions = provenance(shown.findings.evaluation)
    parts += html_table(Table("How ours were computed", ("", ""), list(conventions.items())))
    run.report(1.0)
    return "\n".join([*parts, "</html>\n"])
