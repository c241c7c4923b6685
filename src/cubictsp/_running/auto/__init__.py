"""The engines that `auto` runs beside the paper's search. Each shares work among simpler ones."""
