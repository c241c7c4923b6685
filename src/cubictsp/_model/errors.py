"""The exceptions that users see."""


class InputError(ValueError):
    """The graph, a file or an argument cannot be used. The message names the place and cause."""


class InvalidTour(ValueError):
    """What was given as a tour is not one. The message says where it goes wrong."""


class LimitReached(RuntimeError):
    """A count or a listing was stopped before it was complete. The message says by what."""
