"""Graphs in and tours out, one file a format. Importing this package does not import NumPy."""

from cubictsp._formats.reading import FORMATS, read, read_all

__all__ = ["FORMATS", "read", "read_all"]
