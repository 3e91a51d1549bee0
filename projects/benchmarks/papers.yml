# What the papers report, in percent, under the name of the case that runs the same method here.
- paper: "Durrett and DeNero (2013), table 5"
  data: "The same tables and splits. Finnish verbs have 54 slots here and 53 there, and the paper learns Finnish nouns from 6,000 tables."
  figures:
    inflection/de_verb/joint: {form: 96.19, table: 85.0}
    inflection/de_verb/factored: {form: 94.76, table: 74.5}
    inflection/de_noun/joint: {form: 88.94, table: 79.5}
    inflection/de_noun/factored: {form: 88.31, table: 74.0}
    inflection/es_verb/joint: {form: 99.67, table: 95.0}
    inflection/es_verb/factored: {form: 99.61, table: 93.5}
    inflection/fi_verb/joint: {form: 96.43, table: 87.5}
    inflection/fi_verb/factored: {form: 97.23, table: 82.0}
    inflection/fi_nounadj/joint: {form: 93.41, table: 83.5}
    inflection/fi_nounadj/factored: {form: 92.14, table: 69.0}

- paper: "Dreyer and Eisner (2011), table 2"
  data: "Other data: CELEX verbs and 10 million tagged words of WaCky there, averaged over ten splits; Wiktionary verbs, one split and untagged counts here."
  figures:
    paradigms/de_verb, 50 seeds/dreyer_eisner: {form: 89.9}
    paradigms/de_verb, 50 seeds/dreyer_eisner + words: {form: 90.9}
    paradigms/de_verb, 100 seeds/dreyer_eisner: {form: 91.5}
    paradigms/de_verb, 100 seeds/dreyer_eisner + words: {form: 92.2}

- paper: "Janicki (2015), section 6.1"
  data: "Other data and judges: Wortschatz lists, Morphisto and a Polish dictionary. The text gives only a round figure for both languages."
  figures:
    expansion/de/generative: {precision: 60}
    expansion/pl/generative: {precision: 60}

- paper: "Janicki (2015), table 1"
  data: "Other data and tags: open-class word types of TIGER and KIPI-PAN there, and of much smaller treebanks here, without frequency classes."
  figures:
    insertion/de_gsd, all lemmas/unsupervised: {lemma: 80, tag: 46, lemma_and_tag: 45, lemma_given_tag: 93}
    insertion/de_gsd, training lemmas/unsupervised: {lemma: 61, tag: 34, lemma_and_tag: 28, lemma_given_tag: 76}
    insertion/pl_pdb, all lemmas/unsupervised: {lemma: 80, tag: 61, lemma_and_tag: 59, lemma_given_tag: 84}
    insertion/pl_pdb, training lemmas/unsupervised: {lemma: 79, tag: 61, lemma_and_tag: 55, lemma_given_tag: 80}

- paper: "Janicki (2015), table 2"
  data: "The same data as for table 1. The paper learns from about 30,000 types."
  figures:
    insertion/de_gsd, all lemmas/supervised: {lemma: 92, tag: 38, lemma_and_tag: 38, lemma_given_tag: 97}
    insertion/de_gsd, training lemmas/supervised: {lemma: 57, tag: 20, lemma_and_tag: 19, lemma_given_tag: 90}
    insertion/pl_pdb, all lemmas/supervised: {lemma: 93, tag: 56, lemma_and_tag: 56, lemma_given_tag: 94}
    insertion/pl_pdb, training lemmas/supervised: {lemma: 68, tag: 40, lemma_and_tag: 38, lemma_given_tag: 88}

- paper: "Janicki (2015), table 3"
  data: "Other data: about 30,000 words of TIGER and KIPI-PAN there, about 10,000 forms from Wiktionary here."
  figures:
    triples/german, train/wholeword: {form: 84}
    triples/polish, train/wholeword: {form: 86}

- paper: "Xu et al. (2018), table 4"
  data: "The same test words, less those with hyphens. The paper's word lists are three to eight times as long."
  figures:
    segmentation/en/parama: {f1: 79.8}
    segmentation/tr/parama: {f1: 66.5}
    segmentation/fi/parama: {f1: 58.4}
    segmentation/en/Morfessor: {f1: 67.7}
    segmentation/tr/Morfessor: {f1: 50.4}
    segmentation/fi/Morfessor: {f1: 50.1}

- paper: "Spiegler et al. (2010), table 1"
  data: "Other word lists, and a measure that is only of the same kind: the paper's gold standard has morpheme labels, and ours has morphs as they are spelled. Our EM keeps its first boundary prior, except in the rows with equation 15."
  figures:
    segmentation/en/promodes: {pair_f1: 46.46}
    segmentation/en/promodes, EM: {pair_f1: 42.21}
    segmentation/en/promodes, EM with eq 15: {pair_f1: 42.21}
    segmentation/en/promodes, committee: {pair_f1: 42.21}
    segmentation/fi/promodes: {pair_f1: 42.25}
    segmentation/fi/promodes, EM: {pair_f1: 43.34}
    segmentation/fi/promodes, EM with eq 15: {pair_f1: 43.34}
    segmentation/fi/promodes, committee: {pair_f1: 44.44}
    segmentation/tr/promodes: {pair_f1: 43.39}
    segmentation/tr/promodes, EM: {pair_f1: 44.14}
    segmentation/tr/promodes, EM with eq 15: {pair_f1: 44.14}
    segmentation/tr/promodes, committee: {pair_f1: 37.48}
