"""Colours that stay apart for colour-blind readers."""

INK = "#30343b"
SPARE = "#aeb4bd"
TOUR = "#0b62b5"
CULPRIT = "#d9480f"
SURFACE = "#fff3dc"
