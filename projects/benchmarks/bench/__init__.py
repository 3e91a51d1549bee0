"""The benchmarks: `cases` lists them, `results` runs and keeps them, `tables` and `plots` show them."""
