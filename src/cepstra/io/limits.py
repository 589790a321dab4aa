"""The largest inputs that are read. Anything larger is refused before it fills the memory."""

MAX_BYTES = 2**30  # Of a file, and of its content once decompressed.
MAX_WORKBOOK_BYTES = 2**29  # Of a workbook's XML.
MAX_LINE_BYTES = 2**25
MAX_CELLS = 30_000_000  # Of a workbook, or of a table too untidy to be read in bulk.
MAX_LINES = 10_000_000  # Of a file that is read line by line.
MAX_SERIES = 1_000_000
