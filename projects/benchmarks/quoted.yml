# Peers' figures that are published for the same data and metrics, and that the scripts cannot measure. In percent.
# Stanza's are those of its models for Universal Dependencies 2.12, from raw text.
raw_text/cy_ccg/Stanza, published: {sentences: 97.79, words: 99.68, upos: 95.86, feats: 90.11, lemma: 94.85}
raw_text/fr_sequoia/Stanza, published: {sentences: 87.46, words: 99.64, upos: 98.8, feats: 97.87, lemma: 98.5}
raw_text/gl_treegal/Stanza, published: {sentences: 88.02, words: 98.53, upos: 93.89, feats: 93.11, lemma: 94.52}
raw_text/hu_szeged/Stanza, published: {sentences: 97.21, words: 99.86, upos: 95.8, feats: 93.54, lemma: 93.81}
raw_text/lt_hse/Stanza, published: {sentences: 52.75, words: 97.86, upos: 82.3, feats: 70.91, lemma: 76.79}
raw_text/ta_ttb/Stanza, published: {sentences: 98.74, words: 89.61, upos: 78.51, feats: 79.63, lemma: 82.55}
raw_text/tr_imst/Stanza, published: {sentences: 98.16, words: 97.75, upos: 93.44, feats: 91.06, lemma: 95.55}
raw_text/wo_wtb/Stanza, published: {sentences: 94.33, words: 99.35, upos: 94.36, feats: 93.19, lemma: 94.63}
