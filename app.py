"""``python app.py`` serves the dashboard; ``app:server`` is the WSGI entry."""

from functools import cache
from typing import Any


@cache
def _server() -> Any:
    from motifdash.ui.serving import create_server

    return create_server()


def __getattr__(name: str) -> Any:
    """Build the server only when asked: worker processes import this file too."""
    if name == "server":
        return _server()
    raise AttributeError(name)


if __name__ == "__main__":
    from motifdash.cli import main

    main()
