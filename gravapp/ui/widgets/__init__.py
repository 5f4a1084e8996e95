"""Small controls that several panels use, and the tools to lay them out. It may import ui.workspace."""

from .bindings import method_choice, state_choice, state_entry, state_switch, watch
from .controls import Choice, Entry, button, grouped_list, show_number, spin_box
from .labels import Text, as_tooltip, bold_font, heading
from .layouts import STRETCH, Part, column, holding, row
from .message import Message
from .range_slider import RangeSlider

__all__ = [
    "STRETCH",
    "Choice",
    "Entry",
    "Message",
    "Part",
    "RangeSlider",
    "Text",
    "as_tooltip",
    "bold_font",
    "button",
    "column",
    "grouped_list",
    "heading",
    "holding",
    "method_choice",
    "row",
    "show_number",
    "spin_box",
    "state_choice",
    "state_entry",
    "state_switch",
    "watch",
]
