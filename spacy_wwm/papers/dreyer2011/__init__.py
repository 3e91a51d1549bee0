"""Dreyer and Eisner (2011), *Discovering Morphological Paradigms from Plain Text Using a Dirichlet Process Mixture
Model*. The paper numbers no equations, so the code cites its sections. In reading order:

- `alignments.py` (2.1): the monotonic alignments of a string with all others, as lattices.
- `transducer.py` (2.1, 2.2): p(form | lemma) for each slot, log-linear over trigram windows of an alignment.
- `grammar.py` (2.2, 5.2): the directed star over paradigms, and the other grammar variables.
- `corpus.py` (2.4, 6.5): the tokens and their tags.
- `sampler.py` (3.3, 6.9, 7.1): the Chinese restaurants, message passing, and block Gibbs sampling of tokens.
- `priors.py` (6.1, 6.4, 7.3): the M step for α, α' and φ.
- `em.py` (3.2, 7, 8.1): Monte Carlo EM, and the average over its samples.
"""
