"""The library of models: those that ship with the program, and a catalogue of those that can be downloaded.

It may import io.models, and the engine. Only `downloading` uses the network.
"""

from .bundled import DEFAULT_MODEL, EARTH_DATA, MODELS, bundled_name, model_path
from .names import known_name, ready_models

__all__ = ["DEFAULT_MODEL", "EARTH_DATA", "MODELS", "bundled_name", "known_name", "model_path", "ready_models"]
