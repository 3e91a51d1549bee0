"""Files and Examples in, plain records out."""
