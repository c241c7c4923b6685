"""Exact tours of graphs of maximum degree 3."""
