"""What a column's heading says of it. The headings of the columns that a role reads are in that role's `Schema`."""

import re

from ..text.case import compose

GUESSES = "guessed by spacy-wwm"
"""The heading of the column in which a filled sheet lists our guesses."""


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


WORD_CLASS = _names("pos upos partofspeech wordclass ps")
FEATURES = WORD_CLASS | _names(
    "case number num person tense mood gender aspect voice degree definiteness polarity animacy verbform tam "
    "evidentiality politeness possessor possession subject object agreement state finiteness clusivity nounclass"
)
"""Columns that each hold one part of a tag."""

GLOSSES = _names(
    "gloss glosses meaning meanings translation translations definition sense concept ge gn bedeutung übersetzung "
    "traduction glose glosa traducción tradução traduzione significado significato перевод значение merkitys anlam"
)
LANGUAGES = _names(
    "english french spanish german portuguese russian italian dutch swedish norwegian danish finnish estonian "
    "hungarian polish czech turkish arabic hebrew persian hindi urdu nepali bengali tamil chinese mandarin japanese "
    "korean thai vietnamese indonesian malay tagalog swahili hausa amharic tokpisin latin greek français francais "
    "español espanol castellano deutsch português portugues русский italiano nederlands svenska suomi polski türkçe "
    "anglais inglés ingles inglês englisch englanti английский en eng fr es de ru pt"
)
"""Those in which words are commonly glossed."""

WORD_HEADINGS = _names(
    "noun nouns verb verbs adjective adjectives entry root stem wort grundform mot lemme palabra palavra lema parola "
    "слово лемма"
)
"""Further headings of a sheet's lemmas."""

_REMARKS = _names(
    "id no nr index rank row note notes comment comments remark remarks source sources reference page date speaker "
    "dialect status example examples sentence ipa pronunciation phonetic transcription transliteration romanization "
    "stem root etymology class type group declension conjugation pattern count freq frequency segmentation morphs "
    "morphemes audio url language confidence checked guessedbyspacywwm"
)
_ABBREVIATIONS = _names(
    "sg sing pl plur du pauc nom acc gen dat abl loc voc ins inst instr erg abs ess ine iness ela elat ill illat ade "
    "adess all allat par part prt tra transl com abe obl def indef indf ndef masc fem neut m f n v adj inf nfin fin "
    "prs pres pst past fut ipfv impf pfv prf perf plup aor imp imper ind indic sbjv subj cond opt pot juss act pass "
    "mid refl caus neg aff ptcp pp ger cvb sup cmpr comp sprl poss pss incl excl prog hab st nd rd p s "
    "vb vbd vbg vbn vbp vbz nn nns jj jjr jjs"
)
_TERM = re.compile(
    r"(?:(?:nomin|gen[ie]t|dat|a[ck]+usat|ablat|lo[ck]at|vo[ck]at|ergat|absolut|partit|iness|elat|illat|adess|allat"
    r"|ess|translat|[ck]omitat|abess|instru[ck]t|nominat|infinit|imperat|indi[ck]at|subjun[ck]?t|[ck]onjun[ck]t"
    r"|optat|juss|a[ck]t|pass|reflex|causat|negat|affirmat|posit|[ck]omparat|superlat|possess|progress|inclus|exclus"
    r"|(?:im)?perfe[ck]t)i(?:ve?|vo|vus|f|ivi)|singul(?:ar|ier|are|aris)|plur(?:al|iel|ale|alis)|dual|paucal"
    r"|instrumental|prepositional|oblique|construct|(?:in)?definite|masculine|feminine|neuter|pr[eéä]sent?[se]?"
    r"|pr[eéä]t[eé]rit(?:e|o|um)?|futur[eo]?|(?:im|plu)?perfe[ck]to?|aorist|[ck]onditional|potential|habitual"
    r"|continuous|parti[cz]ip(?:le|e|io)?|gerund(?:io)?|supine|converb|first|second|third|simple"
    r"|einzahl|mehrzahl|enkelvoud|meervoud|yksikkö|monikko|tekil|çoğul|ед|мн|единственное|множественное)"
)
_CITATION = re.compile(r"n|adj|nom|nominati\w+|sg|sing|singul\w+|indef|indefinite")
_FILLERS = FEATURES | _names("form forms of")
_PIECE = re.compile(r"\d+|[A-Z][a-zà-ÿ]+|[^\W\d_]+?(?=[A-Z][a-z]|[\W\d_]|$)")

looks_like_tag = re.compile(r"[\w)][;=|]\w").search


def key_of(heading: object) -> str:
    """Only its letters and digits, in small letters."""
    return re.sub(r"[\W_]", "", compose(str(heading)[:40])).lower()


def is_gloss(heading: str) -> bool:
    """Whether it heads translations: `gloss`, `English`, `Meaning (French)`."""
    words = re.findall(r"[^\W_]+", heading[:40].lower())
    return key_of(heading) in GLOSSES | LANGUAGES or not GLOSSES.isdisjoint(words)


def is_remark(heading: str) -> bool:
    """Whether it heads something that is neither a form nor a part of a tag: `ID`, `Notes`, `IPA`."""
    return key_of(heading) in _REMARKS or heading.strip() == "#" or heading.lower().endswith(("_id", " id"))


def names_citation_form(heading: str) -> bool:
    """Whether it heads the form under which a dictionary lists a noun: `Singular`, `N;NOM;SG`."""
    words = _words_of(heading)
    return bool(words) and all(_CITATION.fullmatch(word) for word in words)


def _words_of(text: str) -> list[str]:
    return [word for word in map(str.lower, _PIECE.findall(text[:80])) if word not in _FILLERS]


def names_slot(text: str) -> bool:
    """Whether it is a tag or names one, as `N;GEN;SG`, `gen.sg`, `3SG` and `Past participle` do."""
    if re.search(r"[\w)][;=|][A-Z\d]", text[:200]) and " " not in text:
        return True
    words = [word for word in _words_of(text) if not word.isdigit()]
    return bool(words) and all(word in _ABBREVIATIONS or _TERM.fullmatch(word) for word in words)
