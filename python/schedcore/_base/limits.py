"""What is refused as too large. docs/limits.md states these for users."""

from .errors import InputError

MAX_JOBS = 2_000_000
MAX_MACHINES = 10_000
MAX_CELLS = 100_000_000  # jobs x machines where durations differ; jobs x extra columns
MAX_NUMBER = 2**40  # any time or weight, once scaled to a whole number
MAX_DECIMALS = 9
MAX_SETUP_FAMILIES = 4_096  # the core keeps a dense matrix
MAX_SETUP_CELLS = 50_000_000  # one such matrix for each different table; also the entries listed
MAX_GOALS = 8
MAX_OBJECTIVE = 2**62  # once scaled to a whole number
MAX_LINKS = 10_000_000
MAX_RESOURCES = 10_000
MAX_RESOURCE_COUNT = 10_000
MAX_UNITS_NEEDED = 10_000_000  # by all jobs together
MAX_GROUPS = 10_000
MAX_MEMBERSHIPS = 1_000_000  # of resources in groups
MAX_MAINTENANCE_RULES = 100_000
MAX_MAINTENANCE_RULES_EACH = 1_000  # on one machine
MAX_SERVICES = 2_000_000  # in a plan
MAX_STOPS = 2_000_000  # listed downtime, of all machines together; and again of all resources
MAX_PERIODIC_RULES = 1_000  # on one machine or resource
MAX_EXTRA_COLUMNS = 1_000
MAX_THREADS = 1_024
MAX_BATCH_RUNS = 2_000_000  # in one command

MAX_FILE_BYTES = 512 * 2**20  # as stored, and again when unpacked
MAX_CONFIG_BYTES = 2**20
MAX_BEST_KNOWN_BYTES = 32 * 2**20
MAX_NESTING = 32
MAX_JSON_CONTAINERS = 12_000_000  # lists and objects, which cost far more in memory than on disk

MAX_TABLE_BYTES = 256 * 2**20  # a table or a benchmark's text file
MAX_TABLE_ROWS = 4_200_000  # empty ones too
MAX_TABLE_COLUMNS = 16_384
MAX_TABLE_CELLS = 30_000_000  # rows x columns, empty ones too
MAX_WORKBOOK_MEMORY = 4 * 2**30  # of the process that unpacks one
MAX_WORKBOOK_SECONDS = 300

MAX_LISTED_PAUSES = 10_000  # in one row of a result; the rest are left out


def require_at_most(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(f"too many {things}: {count:,}, and the limit is {limit:,}")
