"""The templates, which escape every value that is not `Markup`."""

from dataclasses import dataclass
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from . import notation

_LOADER = PackageLoader(__package__)
TEMPLATES = Environment(
    loader=_LOADER, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, auto_reload=False
)
TEMPLATES.filters.update(
    direction=notation.direction, rule=notation.rule, percent=notation.percent, counted=notation.counted
)


def asset(name: str) -> Markup:
    """With line ends as a browser reads them, or the script would not match its hash in the page's policy."""
    return Markup(_LOADER.get_source(TEMPLATES, name)[0].replace("\r\n", "\n"))


@dataclass(frozen=True, repr=False)
class Piece:
    """A part of the page. A notebook shows it when it is the value of a cell."""

    kind: str
    html: Markup

    @classmethod
    def render(cls, kind: str, lang: str | None, **values: Any) -> "Piece":
        """`lang` lets the browser choose the right shapes of letters that several languages share."""
        lang = "und" if lang in (None, "xx") else lang
        return cls(kind, Markup(TEMPLATES.get_template(f"{kind}.html").render(lang=lang, **values)))

    def _repr_html_(self) -> str:
        script = f"<script>{asset('search.js')}</script>" if self.kind == "rules" else ""
        classes = "wwm tex2jax_ignore mathjax_ignore"  # or a notebook sets what stands between two $ as a formula
        return f'<style>{asset("pieces.css")}</style><div class="{classes}">{self.html}</div>{script}'

    def __repr__(self) -> str:
        return f"<{self.kind}, shown as HTML in a notebook>"
