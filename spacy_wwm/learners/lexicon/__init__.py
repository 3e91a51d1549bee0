"""Word families and new words, from a word list."""
