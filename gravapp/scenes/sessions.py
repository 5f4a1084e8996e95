"""Sessions and lessons: view states as versioned JSON. Reading one runs nothing and checks every field."""

import json
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

from gravapp.engine.errors import InputError
from gravapp.engine.numerics.threads import Run
from gravapp.io.files import open_source
from gravapp.io.resources import RESOURCES
from gravapp.io.text.spreadsheet import text_file

from . import migration, schema
from .linked_files import FileFinder, NetworkPaths
from .state import ViewState

VERSION = 3
SESSION = "gravapp session"
LESSON = "gravapp lesson"
_MOST_BYTES = 200 * 2**20


@dataclass(frozen=True)
class Step:
    caption: str
    state: ViewState


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[Step, ...]


def to_document(content: ViewState | Lesson) -> dict[str, object]:
    """Every field is written, so that a later change of defaults leaves the view as it was."""
    if isinstance(content, ViewState):
        return {"format": SESSION, "version": VERSION, "state": schema.encode(content)}
    return {"format": LESSON, "version": VERSION, "title": content.title, "steps": schema.encode(content.steps)}


def from_document(document: object) -> ViewState | Lesson:
    """From parsed JSON of any version so far."""
    if not isinstance(document, dict) or document.get("format") not in (SESSION, LESSON):
        raise InputError("this is not a gravapp session or lesson")
    version = document.get("version")
    if version == VERSION:
        return _decoded(document)
    if version == 2:
        return _decoded(migration.from_version_2(document))
    if version != 1:
        raise InputError(f"it has version {version!r:.20}, and this gravapp reads up to {VERSION}; update gravapp")
    migrate = migration.session_from_version_1 if document["format"] == SESSION else migration.lesson_from_version_1
    migrated = migration.from_version_2(migrate(document))
    try:
        return _decoded(migrated)
    except InputError as error:
        raise InputError(migration.in_words_of_version_1(str(error))) from None


def _decoded(document: dict[str, object]) -> ViewState | Lesson:
    if document["format"] == SESSION:
        return schema.decode(document.get("state"), ViewState, "state")
    lesson = schema.decode({"title": document.get("title"), "steps": document.get("steps")}, Lesson, "lesson")
    if not lesson.steps:
        raise InputError("the lesson has no steps")
    return lesson


def is_document(path: Path) -> bool:
    """No model format starts like JSON."""
    with open_source(path, Run()) as source:
        return source.head.lstrip().startswith("{")


def read_document(path: Path, allowed: Collection[str] = ()) -> ViewState | Lesson:
    """Raises NetworkPaths, having touched none of them, if it needs files on the network that are not `allowed`."""
    content = _parsed(path)
    finder = FileFinder(path)
    if isinstance(content, ViewState):
        content = finder.with_files_found(content)
    else:
        steps = tuple(replace(step, state=finder.with_files_found(step.state)) for step in content.steps)
        content = replace(content, steps=steps)
    if not set(finder.on_network) <= set(allowed):
        raise NetworkPaths(path, finder.on_network)
    return content


def _parsed(path: Path) -> ViewState | Lesson:
    with open_source(path, Run()) as source:
        if source.size > _MOST_BYTES:
            raise source.error("it is too large for a session or lesson")
        try:
            # Python's parser names the line of a fault, and takes UTF-16 and file names that are not Unicode.
            return from_document(json.loads(source.read_all()))
        except json.JSONDecodeError as error:
            raise source.error(f"the file is damaged ({error.msg})", error.lineno) from None
        except (ValueError, RecursionError) as error:
            raise source.error(str(error)) from None


def write_document(path: Path, content: ViewState | Lesson) -> None:
    with text_file(path) as stream:
        json.dump(to_document(content), stream, indent=1)


def bundled_lessons() -> list[Lesson]:
    paths = sorted((RESOURCES / "lessons").glob("*.json"), key=lambda path: (len(path.name.split("-")[0]), path.name))
    documents = map(read_document, paths)
    return [document for document in documents if isinstance(document, Lesson)]
