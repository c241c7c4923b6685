import signal

import pytest


@pytest.fixture
def ctrl_c_raises():
    """A test run in the background inherits an ignored SIGINT."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)
