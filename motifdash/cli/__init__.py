"""The ``motifdash`` command."""

from motifdash.cli.commands import main

__all__ = ["main"]
