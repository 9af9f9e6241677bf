"""The release number, and the releases of the libraries that the numbers depend on."""

VERSION = "1.4.0"


def libraries() -> dict[str, str]:
    import platform
    from importlib.metadata import version

    numerical = {name: version(name) for name in ("numpy", "scipy", "numba", "pandas")}
    return {"python": platform.python_version(), **numerical}
