import pytest
from typer.testing import CliRunner

from mom.cli import application


@pytest.fixture
def command():
    """Run `mom` with these words, in this process."""
    return lambda *words: CliRunner().invoke(application(), list(map(str, words)))
