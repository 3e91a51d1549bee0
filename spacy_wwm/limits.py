"""Sizes past which input is skipped or refused. Each lies well above what real data brings."""

MAX_WORD_LENGTH = 100
"""Longer words are skipped in training, and pass through unchanged at run time."""

MAX_TOKEN_LENGTH = 4 * MAX_WORD_LENGTH
"""A longer token is no word even when its letters are composed, so no cache keeps its text."""

MAX_SLOTS = 2_000
"""Distinct tags in the inflection table of one lemma."""

MAX_TAGS = 20_000
"""Distinct tags in all of a component's training data."""

MAX_LINE_LENGTH = 10_000_000
"""Characters in a line of any file."""

MAX_UNPACKED_BYTES = 2 * 2**30
"""The size of a data file or a saved model, after decompression."""

CACHE_SIZE = 100_000
"""Results that one cache keeps."""

MAX_WORKBOOK_CELLS = 50_000_000
"""Cells from A1 to the last one in use, in one sheet of a workbook."""
