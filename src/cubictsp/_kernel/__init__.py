"""The forced instance, its structure and its reductions, which the engines share."""
