"""A lexicon of paradigms from seed tables and raw text: Dreyer and Eisner (2011), and our adaptation of it."""
