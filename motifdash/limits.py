"""Every limit on input and work. They are checked on the server before work starts."""

from motifdash.errors import LimitExceeded

SPECIES = 1_000
LINKS = 50_000
SPECIES_TIMES_PATCHES = 2_000
PATCHES = 2_000
FLEETS = 200
CHANGES = 500  # in all plans together
AMOUNTS = 60  # in a sweep
PLANS = 8
PERIODS = 120  # of a plan: a century of yearly changes
NAME_LENGTH = 200
UPLOAD_BYTES = 50_000_000
UNPACKED_BYTES = 200_000_000  # of a workbook or a zip
R_DATA_BYTES = 20_000_000  # unpacked; its reader takes about a second for each megabyte of text
UNPACKING_SECONDS = 30.0  # of processor time, for R data and Access databases
UNPACKING_MEMORY = 4_000_000_000
WEB_ROWS = 500_000
FILES = 200
BATCH_FILES = 2_000
BATCH_BYTES = 500_000_000
BATCH_WEBS = 1_000
TABLE_CELLS = 30_000_000
SCENARIO_BYTES = 20_000_000
SHARE_LINK_LENGTH = 1_000_000  # Firefox's limit on an address; the fragment never reaches a server
MAILED_LINK_LENGTH = 2_000  # beyond which some mail and chat programs cut a link
SERIES_VARIABLES = 200
SERIES_ROWS = 2_000_000
DRAWS = 100_000
SAMPLES = 2_000_000
TRANSECT_POINTS = 60
CLOSED_FORM_ENTRIES = 5_000
FIT_NUMBERS = 60_000_000

LIVE_SECONDS = 6.0
UNASKED_SECONDS = 20.0  # longer work waits for the user to start it
UNASKED_COLOURING_SECONDS = 300.0
JOB_SECONDS = 12 * 3600.0
ACTIVE_JOBS = 64
JOBS_PER_VIEWER = 6
STORED_JOB_BYTES = 1_000_000_000
STORED_UPLOAD_BYTES = 1_000_000_000
LIVE_BYTES = 150_000_000
CACHE_BYTES = 500_000_000
LIVE_WORK = 400
INTEREST_SECONDS = 300.0  # a job stops this long after the last page asked about it
STALL_SECONDS = 120.0
KEEP_SECONDS = 7 * 24 * 3600.0

TOO_LARGE = (
    f"The file is over the limit of {UPLOAD_BYTES // 10**6} MB. "
    "Remove the sheets, columns or rows that you do not need."
)


def check(amount: float, limit: float, what: str, remedy: str) -> None:
    """Refuse ``amount`` of ``what`` if it is over ``limit``."""
    if amount > limit:
        raise LimitExceeded(f"{amount:,.0f} {what} is over the limit of {limit:,.0f}. {remedy}")


def check_web(species: int, links: int) -> None:
    """Refuse a web that is too large."""
    check(species, SPECIES, "species", "Merge similar species into groups, or use part of the web.")
    check(links, LINKS, "links", "Drop the weakest links, or merge similar species into groups.")


def check_upload(size: int) -> None:
    """Refuse a file that is too large."""
    if size > UPLOAD_BYTES:
        raise LimitExceeded(TOO_LARGE)
