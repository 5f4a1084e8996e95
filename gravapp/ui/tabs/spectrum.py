"""The Spectrum tab."""

from pathlib import Path

from PySide6.QtCore import Signal

from gravapp.io import library
from gravapp.scenes.state import ModelSource
from gravapp.scenes.tabs.spectrum import HARMONICS, KINDS, build, harmonics_matter, used_part
from gravapp.ui.widgets import STRETCH, Choice, button, row, state_choice, watch
from gravapp.ui.workspace import Workspace

from .tab import PageTab

# The keys of the two lines in the list that are not models.
_PROMPT = ""
_BROWSE = "browse"


class SpectrumTab(PageTab):
    title = "Spectrum"
    tip = "Signal and error per degree"

    browse_requested = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, build, used_part)
        self.kind = state_choice(workspace, "spectrum.kind", KINDS, "What to plot")
        self.adder: Choice[str] = Choice({}, "Plot another model alongside", self._choose_model)
        self.clearer = button("Remove added", "Take the added models off the plot", self._remove_models)
        self.harmonics = state_choice(
            workspace, "spectrum.harmonics", HARMONICS, "Ellipsoidal degrees show what a model holds on the ellipsoid"
        )
        self.lay_out(row(self.kind, self.adder, self.clearer, self.harmonics, STRETCH))
        watch(workspace, self._refresh_controls)

    def _refresh_controls(self) -> None:
        state = self.workspace.state
        model = self.workspace.model
        at_hand = {name: name for name in library.ready_models()}
        self.adder.set_options({_PROMPT: "Add a model…", **at_hand, _BROWSE: "From a file…"})
        for control in (self.adder, self.clearer):
            control.setVisible(state.spectrum.kind != "relief")
        self.clearer.setEnabled(bool(state.spectrum.models))
        self.harmonics.setVisible(model is not None and harmonics_matter(state, model))

    def _choose_model(self, name: str) -> None:
        self.adder.show_key(_PROMPT)
        if name == _BROWSE:
            self.browse_requested.emit()
        elif name != _PROMPT:
            self.add_model(name)

    def add_model(self, name: str | Path) -> None:
        added = self.workspace.state.spectrum.models
        source = ModelSource(str(name))
        if source not in added:
            self.workspace.edit(spectrum={"models": (*added, source)})

    def _remove_models(self) -> None:
        self.workspace.edit(spectrum={"models": ()})
