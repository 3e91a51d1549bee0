"""Tags for words, out of context and in sentences (after Janicki 2015, sections 6.2 and 7)."""
