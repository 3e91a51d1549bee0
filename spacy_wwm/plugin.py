"""What spaCy imports for every pipeline on the machine, whether or not that uses this package.

So nothing may fail here. A component that cannot be imported is left unregistered, and the log says why.
"""

import logging
from importlib import import_module

_MODULES = ("lemmatizer", "tag_guesser", "lexicon", "inflector", "paradigms", "segmenter")


def _register_components() -> None:
    failures = {}
    for module in _MODULES:
        try:
            import_module(f".components.{module}", __package__)
        except Exception as error:
            failures[f"wwm_{module}"] = repr(error)
    if failures:
        names, causes = ", ".join(failures), "; ".join(dict.fromkeys(failures.values()))
        logging.getLogger("spacy.wwm").warning("spacy-wwm cannot import %s: %s", names, causes)


_register_components()
