"""The first seconds of a window: a map that needs no compiled code, and the compiling that goes on behind it.

It may import the rest of scenes, and below.
"""
