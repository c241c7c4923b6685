"""Tours in files, one module a format. Each has `lines` to write and `vertices` to read."""
