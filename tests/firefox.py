"""Find Firefox. Run as a module, it installs Debian's where there is none."""

import shutil
import sys

from tests.chromium import install_on_debian

PROGRAMS = ("firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox")


def locate():
    return next(filter(None, map(shutil.which, PROGRAMS)), None)


if __name__ == "__main__" and not locate() and not install_on_debian("firefox-esr"):
    sys.exit("Install Firefox, and run this again.")
