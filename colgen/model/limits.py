"""Limits far above real use. Past them, input is refused before it can take the memory."""

MOST_TRUCKS = 5_000  # a side
MOST_DOORS = 1_000  # a side
LARGEST_CREW = 100
LONGEST_NAME = 1_000
LARGEST_NUMBER = 1e15  # keeps every product and sum of inputs finite

LARGEST_FILE = 128 * 2**20
LARGEST_UNPACKED_WORKBOOK = 256 * 2**20
MOST_CELLS = 30_000_000
DEEPEST_JSON = 20
