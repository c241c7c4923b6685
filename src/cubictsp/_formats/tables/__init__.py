"""Plain tables, which say nothing of their own format: edge lists, adjacency lists, matrices."""
