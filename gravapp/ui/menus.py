"""The menu bar, and with it the keyboard shortcuts. Each menu is handed the parts of the window that it works."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from pathlib import Path

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from gravapp.scenes import sessions
from gravapp.scenes.preferences import Preferences, Theme
from gravapp.scenes.sheets import SHEETS
from gravapp.scenes.state import Tab, change_at
from gravapp.scenes.tabs.profile import KINDS
from gravapp.scenes.terrains import has_terrain

from .appearance import THEMES
from .dialogs.notices import show_about, show_keys
from .file_actions.copying import Copier
from .file_actions.opening import Opener
from .file_actions.overlaying import Overlayer
from .file_actions.saving import Saver
from .lesson_bar import LessonBar
from .tabs.map import MapTab
from .tabs.tab import PageTab
from .widgets import Message, watch
from .workspace import Workspace

Action = Callable[[], object]


class Menus:
    def __init__(self, window: QMainWindow, workspace: Workspace, current_tab: Callable[[], PageTab]) -> None:
        self.commands: dict[str, QAction] = {}  # by title, without its & and …
        self._window = window
        self._workspace = workspace
        self._current_tab = current_tab

    def _add(self, menu: QMenu, title: str, action: Action, keys: str = "") -> QAction:
        command = menu.addAction(title)
        command.setShortcut(QKeySequence(keys))
        command.triggered.connect(lambda: action())  # without Qt's `checked` argument
        self._window.addAction(command)
        self.commands[title.replace("&", "").rstrip("…")] = command
        return command

    def _enable_while(self, command: QAction, is_possible: Callable[[], bool]) -> None:
        # A pan, too, is a step to go back from.
        watch(self._workspace, lambda: command.setEnabled(is_possible()), follows_view=True)

    def _add_switch(
        self,
        menu: QMenu,
        title: str,
        path: str,
        *,
        keys: str = "",
        on: object = True,
        off: object = False,
        tab: Tab | None = None,
    ) -> None:
        """It is ticked while the state's value at `path` is `on`, and also goes to `tab` if one is given."""

        def is_on() -> bool:
            return bool(self._workspace.state.value_at(path) == on)

        def toggle() -> None:
            changes = change_at(path, off if is_on() else on)
            if tab is not None:
                changes["tab"] = tab
            self._workspace.edit(**changes)

        command = self._add(menu, title, toggle, keys)
        command.setCheckable(True)
        watch(self._workspace, lambda: command.setChecked(is_on()))

    def add_file_menu(self, opener: Opener, saver: Saver, preferences: Preferences) -> None:
        menu = self._window.menuBar().addMenu("&File")
        self._add(menu, "&Open model…", opener.browse_model, keys="Ctrl+O")
        self._add(menu, "Model &library…", opener.show_library, keys="Ctrl+B")
        self._add(menu, "Open &points…", opener.browse_points, keys="Ctrl+Shift+O")
        self._add(menu, "Open t&errain…", opener.browse_terrain)
        self._add(menu, "Open &values to compare…", opener.browse_values, keys="Ctrl+K")
        series = menu.addMenu("Open &a series")
        self._add(series, "&Folder of months…", opener.browse_series_folder)
        self._add(series, "&Months, archive or time-variable model…", opener.browse_series_files)
        self._add(series, "&EIGEN-6S, 2003 to 2009", opener.open_example_series)
        self._add(menu, "Open sess&ion…", partial(opener.browse, "Open a session"))
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(lambda: _list_recent(recent, preferences.recent, opener))
        self.commands["Open recent"] = recent.menuAction()
        menu.addSeparator()
        self._add(menu, "Save &figure…", lambda: saver.save_figure(self._current_tab()), keys="Ctrl+S")
        self._add(menu, "Save &grid…", lambda: saver.save_grid(self._current_tab()), keys="Ctrl+G")
        self._add(menu, "Save &table…", lambda: saver.save_table(self._current_tab()))
        self._add(menu, "Save &model…", saver.save_model)
        self._add(menu, "Save &session…", saver.save_session, keys="Ctrl+Shift+S")
        menu.addSeparator()
        self._add(menu, "&Quit", self._window.close, keys="Ctrl+Q")

    def add_edit_menu(
        self, copier: Copier, opener: Opener, *, find_quantity: Action, find_place: Action, escape: Action
    ) -> None:
        menu = self._window.menuBar().addMenu("&Edit")
        self._add(menu, "Copy &figure", lambda: copier.copy_figure(self._current_tab()), keys="Ctrl+Shift+C")
        self._add(menu, "Copy as &Python", lambda: copier.copy_python(self._current_tab()))
        self._add(menu, "Copy as &command", lambda: copier.copy_commands(self._current_tab()))
        self._add(menu, "Paste p&oints", opener.paste_points, keys="Ctrl+V")
        menu.addSeparator()
        self._add(menu, "Find a &quantity", find_quantity, keys="Ctrl+F")
        self._add(menu, "Find a p&lace", find_place, keys="Ctrl+Shift+F")
        self._add(menu, "Cancel &work", escape, keys="Esc")

    def add_view_menu(
        self,
        tab_titles: Iterable[str],
        overlayer: Overlayer,
        *,
        toggle_sidebar: Action,
        toggle_presentation: Action,
        use_theme: Callable[[Theme], object],
    ) -> None:
        workspace = self._workspace
        menu = self._window.menuBar().addMenu("&View")
        back = self._add(menu, "&Back", workspace.go_back, keys="Alt+Left")
        self._enable_while(back, lambda: bool(workspace.history.earlier))
        forward = self._add(menu, "&Forward", workspace.go_forward, keys="Alt+Right")
        self._enable_while(forward, lambda: bool(workspace.history.later))
        menu.addSeparator()
        for number, title in enumerate(tab_titles, start=1):
            self._add(menu, title, partial(workspace.edit, tab=title), keys=f"Ctrl+{number}")
        watch(workspace, lambda: self.commands["Series"].setVisible(bool(workspace.state.series.files)))
        menu.addSeparator()
        self._add_switch(menu, "&Coastlines", "style.coastlines")
        self._add_switch(menu, "B&orders", "style.borders")
        self._add_switch(menu, "Place &names", "style.names")
        self._add_switch(menu, "Sca&le bar", "style.scale_bar")
        self._add_switch(menu, "&Graticule", "style.graticule")
        overlays = menu.addMenu("O&verlays")
        self._add(overlays, "&Add GeoJSON…", overlayer.browse)
        overlayer.keep_listed_in(overlays)
        self.commands["Overlays"] = overlays.menuAction()
        menu.addSeparator()
        self._add(menu, "&Side panel", toggle_sidebar, keys="F9")
        self._add(menu, "&Presentation mode", toggle_presentation, keys="F5")
        themes = menu.addMenu("&Theme")
        for theme, title in THEMES.items():
            self._add(themes, title, partial(use_theme, theme))

    def _can_shade_by_relief(self) -> bool:
        state = self._workspace.state
        model = self._workspace.model
        return model is not None and state.style.shading and has_terrain(state.field.terrain, model)

    def add_tools_menu(self, map_tab: MapTab, *, show_points: Action) -> None:
        """The Map tab's Tools button opens the same menu."""

        def show_sweep() -> None:
            self._workspace.edit(tab="Map")
            map_tab.sweep.show()

        menu = self._window.menuBar().addMenu("&Tools")
        self._add_switch(menu, "&Contour lines", "style.contours", keys="Ctrl+L")
        self._add_switch(menu, "S&hading", "style.shading")
        self._add_switch(menu, "Shade by the &relief", "style.shaded_by_relief")
        self._enable_while(self.commands["Shade by the relief"], self._can_shade_by_relief)
        self._add_switch(menu, "Deflection &arrows", "map.arrows", tab="Map")
        menu.addSeparator()
        for kind, title in KINDS.items():
            keys = "Ctrl+P" if kind == "line" else ""
            self._add_switch(menu, title, "profile.kind", keys=keys, on=kind, off=None, tab="Map")
        menu.addSeparator()
        for order, title in SHEETS.items():
            if order:
                self._add_switch(menu, title, "map.sheet", on=order, off=0, tab="Map")
        menu.addSeparator()
        self._add(menu, "&Sweep…", show_sweep)
        points = self._add(menu, "Table of &points…", show_points)
        self._enable_while(points, lambda: self._workspace.state.map.points is not None)
        map_tab.tools.setMenu(menu)

    def add_lessons_menu(self, bar: LessonBar, opener: Opener, message: Message) -> None:
        menu = self._window.menuBar().addMenu("&Lessons")
        end_of_lessons = menu.addSeparator()

        def list_lessons(lessons: list[sessions.Lesson]) -> None:
            for lesson in lessons:
                command = self._add(menu, lesson.title, partial(bar.play, lesson))
                menu.insertAction(end_of_lessons, command)

        @cache
        def read_lessons_once() -> None:
            self._workspace.channel("lessons").submit(
                "Reading the lessons",
                work=lambda run: sessions.bundled_lessons(),
                done=list_lessons,
                failed=lambda error: message.say(str(error)),
            )

        # Any sooner, they would hold up the first map.
        self._workspace.map_finished.connect(lambda: read_lessons_once())
        menu.aboutToShow.connect(lambda: read_lessons_once())
        self._add(menu, "&Next step", bar.go_on, keys="PgDown")
        self._add(menu, "&Previous step", bar.go_back, keys="PgUp")
        menu.addSeparator()
        self._add(menu, "&Open a lesson…", partial(opener.browse, "Open a lesson"))
        self._add(menu, "&Write your own…", bar.write)

    def add_help_menu(self) -> None:
        menu = self._window.menuBar().addMenu("&Help")
        self._add(menu, "&Mouse and keys", partial(show_keys, self._window, self.commands), keys="F1")
        self._add(menu, "&About gravapp", partial(show_about, self._window))


def _list_recent(menu: QMenu, paths: list[str], opener: Opener) -> None:
    menu.clear()
    for path in paths:
        title = path.replace("&", "&&")  # a single & would mark a shortcut
        menu.addAction(title, partial(opener.open, Path(path)))
    if not paths:
        menu.addAction("No files yet").setEnabled(False)
