"""Find Chromium. Run as a module, it installs one where there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

# The first is Chromium without its window, which saves a seventh of the tests' time.
PROGRAMS = ("chromium-headless-shell", "chromium", "google-chrome", "chromium-browser")
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-smooth-scrolling",
]


def locate(playwright):
    found = next(filter(None, map(shutil.which, PROGRAMS)), None)
    own = playwright.chromium.executable_path
    return own if Path(own).exists() else found


def launch(playwright):
    return playwright.chromium.launch(executable_path=locate(playwright), args=FLAGS)


def install_on_debian(program):
    """Return whether this is Debian, and it had the package."""
    release = Path("/etc/os-release")
    if not release.exists() or "ID=debian" not in release.read_text().split("\n"):
        return False
    apt = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    apt = apt if os.geteuid() == 0 else ["sudo", *apt]
    subprocess.run([*apt, "update"], check=False)
    packages = ["install", "-y", "--no-install-recommends", program, "fonts-dejavu-core"]
    return subprocess.run([*apt, *packages], check=False, stdout=subprocess.DEVNULL).returncode == 0


def install():
    with sync_playwright() as playwright:
        if locate(playwright):
            return
    # Debian packages Chromium itself; elsewhere Playwright downloads its own build.
    if not any(map(install_on_debian, PROGRAMS[:2])):
        subprocess.run([sys.executable, "-m", "playwright", "install", "--with-deps", "chromium"], check=True)


if __name__ == "__main__":
    install()
