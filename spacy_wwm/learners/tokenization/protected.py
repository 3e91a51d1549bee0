"""What is one token whether or not the treebank had any: web addresses, e-mail addresses and emoji."""

import re

_EMOJI = (
    "(?:[\U0001f1e6-\U0001f1ff]{2}|[0-9#*]\ufe0f?\u20e3|[\U0001f000-\U0001faff\u2300-\u23ff\u2600-\u27bf\u2b00-\u2bff]"
    "|[\u00a9\u00ae\u203c-\u3299](?=\ufe0f))[\ufe0e\ufe0f\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f]*"
)
_IN_URL = r"[^\s<>\"“”„«»()\[\]{}\u3000-\u303f\uff00-\uffef\U0001f000-\U0001faff]"
_PATH = rf"(?:{_IN_URL}|\({_IN_URL}{{0,200}}\)|\[{_IN_URL}{{0,200}}\])*(?<![.,;:!?'’…])"
_LABEL = r"(?a:[\w-]){1,63}"
_NAME = r"[\w%+\-\u00c0-\u024f\u0370-\u052f]"
_PROTECTED = "|".join(
    [
        rf"(?<![a-z0-9])(?:[a-z][a-z0-9+]{{1,15}}://|www\.(?=\w)|mailto:(?=\w)){_PATH}",
        rf"(?a:(?<!{_NAME}){_NAME}{{1,64}}(?:[.']{_NAME}{{1,64}}){{0,8}}@{_NAME}{{1,63}}(?:\.{_NAME}{{1,63}}){{1,8}})",
        rf"(?<![a-z0-9_.@-]){_LABEL}(?:\.{_LABEL}){{0,8}}"
        rf"(?:(?-i:\.[a-z]{{2,6}})/(?=\w){_PATH}|\.(?:com|org|net|edu|gov|info)(?:\.[a-z]{{2}})?(?![a-z0-9]))",
        rf"{_EMOJI}(?:\u200d{_EMOJI})*",
    ]
)
"""It takes long to compile, which a text without a `_HINT` is spared."""
_HINT = re.compile("[.:@/\u20e3\u2300-\u2bff\ufe0f\U0001f000-\U0001faff](?:(?<![.:])|[a-zA-Z0-9])")


def protected_spans(text: str) -> list[tuple[int, int]]:
    """The (start, end) of each. An address leaves out the punctuation after it, and a bracket that it did not open."""
    return [match.span() for match in re.finditer(_PROTECTED, text, re.IGNORECASE)] if _HINT.search(text) else []
