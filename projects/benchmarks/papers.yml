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
  data: "Other data: CELEX verbs, and ten million tagged words of WaCky. The paper averages ten splits."
  figures:
    paradigms/de_verb, 50 seeds/wwm: {form: 89.9}
    paradigms/de_verb, 50 seeds/wwm + words: {form: 90.9}
    paradigms/de_verb, 100 seeds/wwm: {form: 91.5}
    paradigms/de_verb, 100 seeds/wwm + words: {form: 92.2}

- paper: "Janicki (2015), section 6.1"
  data: "Other data and judges: Wortschatz lists, Morphisto and a Polish dictionary. The text gives only a round figure for both languages."
  figures:
    expansion/de/generative: {precision: 60}
    expansion/pl/generative: {precision: 60}

- paper: "Janicki (2015), table 1"
  data: "Other data: TIGER and KIPI-PAN. These are the rows without tags."
  figures:
    pairing/de_gsd, all lemmas/generative: {lemma: 80}
    pairing/de_gsd, training lemmas/generative: {lemma: 61}
    pairing/pl_pdb, all lemmas/generative: {lemma: 80}
    pairing/pl_pdb, training lemmas/generative: {lemma: 79}

- paper: "Janicki (2015), table 2"
  data: "Other data and another unit: open-class word types of TIGER and KIPI-PAN there, unseen tokens of any class here. Only the training lemmas are known."
  figures:
    treebank/de_gsd/generative: {lemma_unseen: 57}
    treebank/de_gsd/generative + gold tags: {lemma_unseen: 90}
    treebank/pl_pdb/generative: {lemma_unseen: 68}
    treebank/pl_pdb/generative + gold tags: {lemma_unseen: 88}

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
