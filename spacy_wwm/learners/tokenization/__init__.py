"""Tokens, sentences and the words of multi-word tokens, by the conventions of a treebank."""
