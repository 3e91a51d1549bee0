import unicodedata

import pytest

from spacy_wwm.text.normal_form import NormalForm

TYPED_ARABIC = "\u062f\u064e\u0631\u0651\u064e\u0633\u064e"


def nfd(text):
    return unicodedata.normalize("NFD", text)


@pytest.mark.parametrize(
    ("text", "form"),
    [
        ("", NormalForm.COMPOSED),
        ("walk walked", NormalForm.COMPOSED),
        ("học\t먹다", NormalForm.COMPOSED),
        (nfd("học\t먹다 ąą́ ọ̀rọ̀"), NormalForm.DECOMPOSED),
        (nfd("дом стол мой"), NormalForm.DECOMPOSED),
        (f"{TYPED_ARABIC} \u0623\u064e\u0628", NormalForm.CONSONANT_MARKS_FIRST),
    ],
)
def test_text_comes_back_as_it_was(text, form):
    assert NormalForm.detect(text) is form
    assert form.apply(unicodedata.normalize("NFC", text)) == text


def test_a_stray_word_does_not_decide():
    assert NormalForm.detect(f"Bäume Häuser {nfd('Gäste')}") is NormalForm.COMPOSED
    assert NormalForm.detect(f"Bäume {nfd('Häuser Gäste')}") is NormalForm.DECOMPOSED
