"""From bytes to rows of cells: decoding, delimiters, workbooks, and what a cell holds."""
