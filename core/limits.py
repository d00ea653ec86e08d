"""Sizes past which input is refused. All lie well above real use; docs/limits.md lists them."""

JOB_BYTES = 64 * 2**20
FILE_BYTES = 512 * 2**20
WORKBOOK_UNPACKED_BYTES = 512 * 2**20
ROWS = 5_000_000
COLUMNS = 2_000
NESTING = 20
TEXT_LENGTH = 250  # a DXF TEXT holds no more
COORDINATE_M = 1e9
CONTOUR_LEVELS = 1_000
CONTOUR_VERTICES = 20_000_000
SHEETS = 200
PATTERN_MARKS = 200_000
ROUTE_M = 500_000
PROFILE_POINTS = 50_000
GRID_NODES = 250_000
VARIANTS = 2_000
TRACED_ENTITIES = 500_000  # of a client's drawing, with its blocks opened
