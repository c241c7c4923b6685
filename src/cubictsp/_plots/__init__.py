"""Pictures, drawn with Matplotlib (extra `plot`)."""
