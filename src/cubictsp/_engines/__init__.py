"""Ways to find, bound and count tours. They share `interface` and never import one another."""
