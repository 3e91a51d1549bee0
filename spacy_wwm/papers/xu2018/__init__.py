"""ParaMA: Xu, Marcus, Yang and Ungar (2018), Unsupervised Morphology Learning with Statistical Paradigms.

In the paper's order: `candidates` (section 4), `model` (5, and Algorithm 1) and `paradigms` (6).
"""
