"""How words are spelled inside the inflector: without their capitals, and with composed letters taken apart."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ...text.case import Case, Casing, case_of
from ...text.kinds import script_of
from ...text.normal_form import consonant_marks_first
from ...text.spelling import CharacterMap
from .tables import Table


def _parts_of(letter: str) -> str:
    """An accented Latin or Cyrillic letter is mostly a sound of its own, and is learned as well or better whole."""
    return letter if script_of(letter) in ("LATIN", "CYRILLIC") else unicodedata.normalize("NFD", letter)


_PARTS = CharacterMap(_parts_of)


@lru_cache(maxsize=2**12)
def decompose(word: str) -> str:
    """Spell a word in the units that inflection moves. Composing it (NFC) undoes this.

    A Hangul syllable becomes its letters. Of several marks on one letter, those of the consonant come first.
    """
    if word.isascii():
        return word
    return consonant_marks_first(word.translate(_PARTS))


class Capitals(NamedTuple):
    """Methods see `Haus` as `haus`, so that it is the last part of `Rathaus`. Its forms get their capitals back.

    A model `folds` unless a capital often moves in its tables, as in Irish `Éire` -> `hÉireann`.
    """

    casing: Casing
    folds: bool

    @classmethod
    def detect(cls, tables: Sequence[Table]) -> "Capitals":
        kept = [form[0].isupper() for lemma, forms, _ in tables if lemma[0].isupper() for form in forms.values()]
        return cls(Casing.detect(table.lemma for table in tables), sum(kept) >= 0.9 * len(kept))

    def apply_to(self, lemma: str) -> bool:
        return self.folds and lemma[:1].isupper()

    def fold(self, word: str, lemma: str) -> str:
        """The lemma itself, or one of its forms."""
        if not self.apply_to(lemma):
            return word
        return self.casing.lower(word) if case_of(lemma) is Case.UPPER else self.casing.lower(word[:1]) + word[1:]

    def fold_table(self, table: Table) -> Table:
        lemma, forms, weight = table
        if not self.apply_to(lemma):
            return table
        return Table(self.fold(lemma, lemma), {tag: self.fold(form, lemma) for tag, form in forms.items()}, weight)

    def restore(self, form: str, lemma: str) -> str:
        """An ending stays small on an abbreviation: `CDs`."""
        if not self.apply_to(lemma):
            return form
        if form.startswith(self.fold(lemma, lemma)):
            return lemma + form[len(lemma) :]
        return self.casing.like(form, lemma)

    def restore_all(self, forms: tuple[str, ...], lemma: str) -> tuple[str, ...]:
        if not self.apply_to(lemma):
            return forms
        spelled = {form: self.restore(form, lemma) for form in dict.fromkeys(forms)}
        return tuple(map(spelled.__getitem__, forms))
