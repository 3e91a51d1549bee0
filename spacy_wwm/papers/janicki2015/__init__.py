"""Janicki (2015), A Multi-purpose Bayesian Model for Word-Based Morphology.

The rules and the terms of the posterior (sections 3 and 4) are in `spacy_wwm.rules`, as our own models use them too.
The rest, in the paper's order: `fastss` and `graph` (5.1), `optimize`, `em` and `branching` (5.2), `generative` (5.3,
and the supervised tasks of 6.2 and 6.3), and `unsupervised` (5.2 as a whole, 6.1 and 6.2).
"""
