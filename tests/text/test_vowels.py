from inflection_samples import noun_rows

from spacy_wwm.text.vowels import find_vowels


def test_vowels_are_found_without_being_told():
    georgian = str.maketrans("aeioubklmpst", "აეიოუბკლმპსტ")
    words = [w.translate(georgian) for w in ["kalamu", "pesa", "simba", "moto", "kitu", "lulu", "kesi", "polepole"]]
    assert set(find_vowels(words)) == set("აეიოუ")
    assert set("aeiuä") <= set(find_vowels([form.lower() for _, form, _ in noun_rows()]))
    assert find_vowels(["ა"]) == ""


def test_vowels_of_known_scripts_need_no_sample():
    assert find_vowels(["jacht", "ключ", "zäh"]) == "aäю"
