"""Graphs in and tours out, one file a format. Importing this package does not import NumPy."""

from cubictsp._formats.reading import FORMATS, read, read_all
from cubictsp._formats.tours.reading import read_tour
from cubictsp._formats.tours.writing import check_tour_path, write_tour

__all__ = ["FORMATS", "check_tour_path", "read", "read_all", "read_tour", "write_tour"]
