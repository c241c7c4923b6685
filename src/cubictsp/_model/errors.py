"""The exceptions that users see."""


class InputError(ValueError):
    """The graph, a file or an argument cannot be used. The message names the place and cause."""


class InvalidTour(ValueError):
    """What was given as a tour is not one. The message says where it goes wrong."""
