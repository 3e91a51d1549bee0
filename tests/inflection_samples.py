"""Small inflection tables, real and made up."""

from pathlib import Path
from random import Random

NOUNS = Path(__file__).parent.parent / "examples" / "data" / "noun_tables.tsv"

VERB_TAGS = ["V;NFIN", "V;PRS;3;SG", "V;PST;3;SG", "V;PST;3;PL", "V.PTCP;PST"]
VERBS = [
    *(
        (f"{stem}en", f"{stem}t", f"{stem}te", f"{stem}ten", f"ge{stem}t")
        for stem in ["mach", "sag", "lach", "kauf", "hol", "lern", "spiel", "zeig", "reich", "wohn", "frag", "leb"]
    ),
    ("schleichen", "schleicht", "schlich", "schlichen", "geschlichen"),
    ("streichen", "streicht", "strich", "strichen", "gestrichen"),
    ("bleiben", "bleibt", "blieb", "blieben", "geblieben"),
    ("schreiben", "schreibt", "schrieb", "schrieben", "geschrieben"),
    ("brechen", "bricht", "brach", "brachen", "gebrochen"),
    ("stechen", "sticht", "stach", "stachen", "gestochen"),
]


def noun_rows():
    return [tuple(line.split("\t")) for line in NOUNS.read_text(encoding="utf-8").splitlines()]


def verb_rows():
    return [(forms[0], form, tag) for forms in VERBS for form, tag in zip(forms, VERB_TAGS)]


def harmonic_rows(lemmas, seed):
    """One form a lemma, in a language whose endings agree with the first vowel, which neutral ones follow."""
    random, rows = Random(seed), []
    for _ in range(lemmas):
        first = random.choice("aä")
        lemma = "".join(random.choice("ptkmsl") + vowel for vowel in [first, *random.choices("ie", k=3)])
        number, plural = random.choice([("SG", ""), ("PL", "r")])
        case, ending = random.choice([("ESS", "n"), ("ABL", "lt"), ("ELA", "st")])
        rows.append((lemma, lemma + plural + ending + first, f"N;{case};{number}"))
    return rows
