"""``python -m motifdash``."""

from motifdash.cli import main

if __name__ == "__main__":
    main()
