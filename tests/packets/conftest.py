"""Tests on real packets. They share one emulated guest, and each file keeps to network namespaces of its own."""

from contextlib import ExitStack

import pytest

from tests.support.environment import ROOT, missing
from tools.guest import GuestUnavailable, boot


@pytest.fixture(scope="session")
def guest():
    with ExitStack() as stack:
        try:
            booted = stack.enter_context(boot(ROOT / "build/guest"))
        except GuestUnavailable as error:
            missing(str(error))
        yield booted
