"""All the checks together, as text and as one self-contained HTML page."""

from collections.abc import Mapping
from html import escape

from gravapp._version import __version__
from gravapp.drawing.labels import height_label, method_label, model_label
from gravapp.drawing.reports import html_figure, html_start, html_table, text_table
from gravapp.engine.checks.subject import Subject
from gravapp.engine.numerics.threads import Run
from gravapp.io.text.spreadsheet import one_line

from .section import Section

# By title.
Sections = Mapping[str, Section]


def conclusion(sections: Sections) -> str:
    verdicts = [verdict for section in sections.values() for verdict in section.verdicts]
    failed = [verdict.name for verdict in verdicts if not verdict.passed]
    if failed:
        return f"{len(failed)} of {len(verdicts)} checks FAILED: {'; '.join(failed)}."
    if len(verdicts) == 1:
        return "The check passed."
    return f"All {len(verdicts)} checks passed."


def as_text(subject: Subject, sections: Sections) -> str:
    lines = [_heading(subject)]
    for title, section in sections.items():
        lines += ["", f"{title}: {one_line(section.table.title)}", *text_table(section.table)]
        if section.caption_has_verdict:
            lines.append(f"  {section.caption}")
    return "\n".join([*lines, "", conclusion(sections)])


def as_html(subject: Subject, sections: Sections, run: Run) -> str:
    heading = _heading(subject)
    parts = [*html_start(heading), f"<p><b>{escape(conclusion(sections))}</b></p>"]
    for index, (title, section) in enumerate(sections.items()):
        run.report(index / len(sections))
        parts.append(f"<h2>{title}</h2><p>{escape(section.caption)}</p>")
        parts += html_table(section.table)
        parts.append(html_figure(section.figure, title, heading))
    run.report(1.0)
    return "\n".join([*parts, "</html>\n"])


def _heading(subject: Subject) -> str:
    settings = subject.settings
    parts = (
        f"gravapp {__version__}",
        model_label(subject.model, settings),
        height_label(subject.model, settings, subject.height, subject.on_sphere),
        method_label(settings.method, settings.recursion),
    )
    return one_line(" · ".join(parts))
