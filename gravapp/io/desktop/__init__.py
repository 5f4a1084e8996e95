"""gravapp's launcher and file associations, for the user alone. It may import io.files and io.resources.

Each system's module has `install` and `remove`. Both return what they changed, for the user to read.
"""
