"""Clitics, elisions and endings set off by a mark: the word that carries them gives the lemma."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from itertools import product

from ...state import State
from .hyperparameters import HYPER

_ELISION = re.compile(r"([^\W\d_]+['’])(\w.*)")
_MARKED_ENDING = re.compile(r"(.*\w\.?)(['’:-])([^\W\d_]+)")


class CliticSplitter:
    """Finds the possible hosts in a word.

    Args:
        proclitics: What may stand before a host, such as Arabic `وال` or French `l'`.
        enclitics: What may follow it, such as Spanish `lo` or English `n't`. A hyphen or apostrophe may come between.
        spelling_marks: The marks that are common inside the language's lemmas, and so set nothing off.
    """

    def __init__(self, proclitics: Sequence[str], enclitics: Sequence[str], spelling_marks: str) -> None:
        self.proclitics = tuple(sorted(proclitics, key=len, reverse=True))
        self.enclitics = tuple(sorted(enclitics, key=len, reverse=True))
        self.spelling_marks = spelling_marks

    def after_proclitic(self, word: str, is_listed: Callable[[str], bool]) -> Iterator[str]:
        """What follows a proclitic or a listed elision, the shortest first: `l'hiver` gives `hiver`."""
        folded = word.lower().replace("’", "'")
        elision = _ELISION.fullmatch(word)
        if elision and not elision[2][0].isupper() and is_listed(folded[: elision.end(1)]):
            yield elision[2]
        for proclitic in self.proclitics if folded.startswith(self.proclitics) else ():
            if folded.startswith(proclitic) and len(word) > len(proclitic) + 1:
                yield word[len(proclitic) :]

    def before_enclitics(self, word: str, loosely: bool = False) -> list[str]:
        """What is left as enclitics are taken off, the most first: `explicárselo` gives `explicár` and `explicárse`.

        Args:
            word: In small letters.
            loosely: An enclitic may double its first letter, and before another may end in another way (`dam|me|lo`).
        """
        hosts = [word.replace("’", "'")]
        found: list[str] = []
        for depth in range(HYPER.most_enclitics):
            shorter = []
            for host, enclitic in product(hosts, self.enclitics):
                endings = [enclitic]
                if loosely and depth and len(enclitic) > 1:
                    endings += [enclitic[:-1] + host[-1], enclitic + host[-1]]
                if loosely:
                    endings += [ending[0] + ending for ending in endings]
                shorter += [host[: -len(ending)].rstrip("-'") for ending in endings if host.endswith(ending)]
            hosts = list(dict.fromkeys(filter(None, shorter)))
            found = hosts + found
        return found

    def before_marked_ending(self, word: str, longest: int) -> str | None:
        """The name, number or abbreviation in `Ankara'dan`, `EU:n` or `1991-ben`.

        Args:
            word: As it is written.
            longest: The most letters that an ending after a hyphen can have.
        """
        if not (match := _MARKED_ENDING.fullmatch(word)) or not match[3].islower():
            return None
        host, mark, ending = match.groups()
        is_code = host[-1] == "." or host[-1].isdigit() or host[-1].isupper()
        if mark == "-":
            return host if is_code and len(ending) <= longest else None
        is_name = host[0].isupper() and len(host) > 1
        return host if is_code or (is_name and mark.replace("’", "'") not in self.spelling_marks) else None

    def to_state(self) -> State:
        return dict(vars(self))


def without_stress(word: str) -> str:
    """The word without its acute, grave and circumflex accents, which clitics can bring on."""
    letters = unicodedata.normalize("NFD", word)
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u0302]", "", letters))
