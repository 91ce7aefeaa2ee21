"""In every test, the core alone must accept what the checker makes of each program."""

import pytest

from tests.support.core_lint import lint_every_checker


@pytest.fixture(autouse=True)
def core_lint(monkeypatch):
    lint_every_checker(monkeypatch)
