import pickle
import random
import unicodedata

import pytest
import spacy
from spacy.tokens import Doc, DocBin
from treebank_samples import TOKENIZER, pipeline, sentences, stems, trained

from spacy_wwm import DataError, NotTrainedError, SettingError
from spacy_wwm.components.multiword import SyntacticWord

TEXT = "Die bolame geht zur dupaso. „Die kanedu sieht Dr. Mosabe.“ Die tabumo rakedodir?"


def cut(nlp, text):
    doc = nlp(text)
    assert doc.text == text
    return "|".join("+".join(word.form for word in token._.wwm_words or ()) or token.text for token in doc)


def sents(nlp, text):
    return [span.text.strip() for span in nlp(text).sents]


@pytest.fixture
def own():
    return spacy.blank("xx", config=TOKENIZER).from_bytes(trained().to_bytes())


@pytest.mark.parametrize(
    "text, expected",
    [
        ("Die bolame sieht Dr. Mosabe.", "Die|bolame|sieht|Dr.|Mosabe|."),
        ("Die bolame kam am 30. Mai.", "Die|bolame|kam|am|30.|Mai|."),
        ("Die bolame sieht 77 000 kanedu, (tabumo).", "Die|bolame|sieht|77 000|kanedu|,|(|tabumo|)|."),
        ("Die bolame sieht 77\n000 kanedu.", "Die|bolame|sieht|77|\n|000|kanedu|."),
        ("Die bolame sieht l'kanedu.", "Die|bolame|sieht|l'|kanedu|."),
        ("Die bolame sieht l’kanedu!", "Die|bolame|sieht|l’|kanedu|!"),
        ("Die bolame rakedodir.", "Die|bolame|rakedo|dir|."),
        ("Die bolame ra\u00adke\u00addo\u00addir.", "Die|bolame|ra\u00adke\u00addo\u00ad|dir|."),
        ("Die bolame RAKEDODIR.", "Die|bolame|RAKEDO|DIR|."),
        ("Die bolame geht zur kanedu.", "Die|bolame|geht|zu+der|kanedu|."),
        ("Zur kanedu.", "Zu+der|kanedu|."),
        ("Die bolame des kanedu.", "Die|bolame|de+les|kanedu|."),
        ("Die bolame sieht des kanedu.", "Die|bolame|sieht|des|kanedu|."),
        ("Die «bolame» [3,5%]; e-mail", "Die|«|bolame|»|[|3,5|%|]|;|e-mail"),
    ],
)
def test_tokens_follow_the_treebank(text, expected):
    assert cut(trained(), text) == expected


@pytest.mark.parametrize(
    "whole",
    [
        "https://example.org/a_(b)?q=1&r=zur#dir",
        "www.example.org/dir",
        "example.com",
        "anna.o'neil+x@mail.example.co.uk",
        "👩🏽\u200d🔬",
        "🇩🇪",
        "❤\ufe0f",
        "1\ufe0f\u20e3",
    ],
)
def test_addresses_and_emoji_stay_whole(whole):
    assert cut(trained(), f"Die ({whole}), {whole}. 😀😀") == f"Die|(|{whole}|)|,|{whole}|.|😀|😀"


@pytest.mark.parametrize(
    "expected, gap",
    [
        (["Die bolame kam am 3. Mai.", "Die kanedu sieht Dr. Mosabe?"], " "),
        (["Die bolame rakedodir.", "„Die kanedu rakedodir.“", "Die tabumo rakedodir."], " "),
        (["Die bolame rakedodir!", '"Die kanedu rakedodir."', "Die tabumo rakedodir."], "  "),
        (["die bolame", "die kanedu"], "\r\n\r\n"),
        (["Die bolame", "Die kanedu sieht\nl'tabumo."], "\n"),
    ],
)
def test_sentences(expected, gap):
    assert sents(trained(), gap + gap.join(expected) + gap) == expected


def test_sentences_can_be_left_to_a_parser():
    assert not pipeline(sentences()[:30], sentences=False)(TEXT).has_annotation("SENT_START")


def test_any_text_is_kept_with_the_white_space_tokens_of_spacy():
    generator, plain = random.Random(0), spacy.blank("xx")
    pieces = [*" \n\t\r\u00a0\u00ad\u200b\u0301\u200dﬁ.„'1😀가\u1161\0", "  ", "zur", "dir", "bolame", "a@b.cd", "000"]
    for _ in range(400):
        doc = trained()(text := "".join(generator.choices(pieces, k=generator.randint(0, 12))))
        assert doc.text == text and all(token.text for token in doc)
        assert "".join(span.text_with_ws for span in doc.sents) == text
        text = "".join(generator.choices([" ", "\n", "\t", "ab"], k=8))
        assert [t.text_with_ws for t in trained()(text)] == [t.text_with_ws for t in plain(text)]


def test_decomposed_text_is_cut_alike():
    text = "Die bölamé räkedodir, l'ékanedu."
    assert unicodedata.normalize("NFC", cut(trained(), unicodedata.normalize("NFD", text))) == cut(trained(), text)


@pytest.mark.parametrize(
    "text", ["a" * 100_000, "!?(" * 30_000, "a." * 50_000, "e\u0301\u0301" * 30_000, "@a" * 50_000]
)
def test_endless_text(text):
    assert trained().tokenizer(text).text == text


def test_the_tagger_and_the_lemmatizer_see_the_words_of_a_token():
    doc = trained()("Die bolame geht zur kanedu.")
    assert (doc[3].text, doc[3].lemma_, doc[3].pos_) == ("zur", "zu", "ADP")
    assert doc[3]._.wwm_words == [SyntacticWord("zu", "zu", "ADP"), SyntacticWord("der", "der", "DET")]
    assert doc[3]._.wwm_lemmas[0][0] == "zu" and doc[4]._.wwm_words is None
    apart = trained()(Doc(doc.vocab, ["Die", "bolame", "geht", "zu", "der", "kanedu", "."]))
    assert doc[4]._.wwm_tags == apart[5]._.wwm_tags


def test_words_travel_with_their_token():
    docs = list(trained().pipe([TEXT, "Zur bolame des kanedu."], n_process=2))
    expected = [token._.wwm_words for token in trained()(TEXT)]
    packed = DocBin(docs=docs, store_user_data=True).to_bytes()
    first, _ = DocBin().from_bytes(packed).get_docs(spacy.blank("xx").vocab)
    assert [token._.wwm_words for token in first] == expected
    assert [token._.wwm_words for token in Doc.from_docs(docs[::-1])[len(docs[1]) :]] == expected
    assert trained()(docs[0][2:5].as_doc(copy_user_data=True))[1]._.wwm_words == expected[3]


def test_chains_of_clitics_in_front_of_new_words():
    generator, nouns, treebank = random.Random(0), stems(80, 2, "dgknprst"), []
    for _ in range(150):
        chains = generator.choices([[], [], ["ve"], ["bi"], ["ha"], ["ve", "bi"], ["bi", "ha"]], k=4)
        words = [[*chain, generator.choice(nouns)] for chain in chains]
        treebank.append(" ".join(f"{''.join(w)}={'+'.join(w)}" if w[1:] else w[0] for w in words) + "~ .")
    assert cut(pipeline(treebank), "vetakuso bihadunore sopagu vebihakoneda.") == (
        "ve|takuso|bi|ha|dunore|sopagu|ve|bi|ha|koneda|."
    )


def test_a_script_without_spaces():
    generator = random.Random(0)
    words = ["我们", "喜欢", "学习", "中文", "他", "的", "朋友", "在", "图书馆", "看", "书"]
    treebank = [" ".join(f"{word}~" for word in [*generator.sample(words, 5), "。"]) for _ in range(80)]
    nlp = pipeline(treebank)
    assert cut(nlp, "他的朋友喜欢看书。我们在图书馆学习。") == "他|的|朋友|喜欢|看|书|。|我们|在|图书馆|学习|。"
    assert sents(nlp, "他看书。我们学习。") == ["他看书。", "我们学习。"]
    nlp.tokenizer.add_exception("看书", "看书")
    assert cut(nlp, "他看书。") == "他|看书|。"


def test_exceptions(own, tmp_path):
    own.tokenizer.add_exception("rakedodir", "rakedodir")
    own.tokenizer.add_exception("ins", "in das")
    own.tokenizer.add_exception("o'a.", "o' a.")
    own.tokenizer.add_special_case("gimme", [{"ORTH": "gim", "NORM": "give"}, {"ORTH": "me"}])
    text, expected = "Rakedodir ins (gimme) eins o’a. Ins", "Rakedodir|in+das|(|gim|me|)|eins|o’|a.|In+das"
    own.to_disk(tmp_path)
    for nlp in own, spacy.load(tmp_path), pickle.loads(pickle.dumps(own)):
        assert cut(nlp, text) == expected and nlp(text)[3].norm_ == "give"
    own.tokenizer.remove_exception("gimme")
    assert cut(own, "gimme") == "gimme"
    with pytest.raises(SettingError, match="spell"):
        own.tokenizer.add_special_case("ab", [{"ORTH": "a"}])
    with pytest.raises(DataError, match="tags"):
        own.tokenizer.add_corrections([("ab", "POS=X", "a b")])


def test_a_rule_is_listed_and_banned(own):
    [rule] = [row for row in own.tokenizer.rules() if row.rule == "/Xdir/ -> /X/ dir"]
    assert rule.productivity == 1 and rule.uses == sum("dir=" in sentence for sentence in sentences())
    own.tokenizer.ban_rule(rule.rule)
    assert cut(own, "Die bolame rakedodir.") == "Die|bolame|rakedodir|."


def test_untrained_it_is_the_languages_own_tokenizer(tmp_path):
    nlp, text = spacy.blank("en", config=TOKENIZER), "I don't know, Mr. Smith. Gimme"
    nlp.initialize()
    assert cut(nlp, text) == cut(spacy.blank("en"), text)
    nlp.tokenizer.add_exception("Gimme", "Gim me")
    nlp.to_disk(tmp_path)
    assert cut(spacy.load(tmp_path), text).endswith("|Gim|me")
    with pytest.raises(NotTrainedError, match=r"nlp\.tokenizer\.initialize"):
        nlp.tokenizer.rules()


def test_training_is_deterministic_and_no_data_keeps_the_model(own):
    own.initialize()
    assert own.tokenizer.to_bytes() == pipeline(sentences()).tokenizer.to_bytes()


@pytest.mark.parametrize("treebank", [["a"], ["a~ ."], ["ab=a+b"]])
def test_the_smallest_treebanks(treebank):
    assert sents(pipeline(treebank), "Hello, world. It works!") == ["Hello, world.", "It works!"]


@pytest.mark.parametrize("lang", ["xx", "tr", "hu"])
def test_lexical_attributes_are_spacys_own(lang):
    generator, ours, theirs = random.Random(0), spacy.blank(lang, config=TOKENIZER), spacy.blank(lang)
    pieces = [*"aAİıǅßⅷⒶ中1²@.€ ", "www.", "http://", ".com", "aaaaa"]
    words = ["".join(generator.choices(pieces, k=generator.randint(1, 4))) for _ in range(2000)]
    words += ["''", "``", "a" * 99, "a" * 100, *map(chr, range(1, 0x3100))]
    for attribute, getter in theirs.vocab.lex_attr_getters.items():
        assert list(map(ours.vocab.lex_attr_getters[attribute], words)) == list(map(getter, words))


def test_spacy_scores_the_tokens():
    reference = Doc(trained().vocab, ["Die", "bolame."], [True, False])
    scores = trained().evaluate([spacy.training.Example(trained().make_doc(reference.text), reference)])
    assert (scores["token_p"], scores["token_r"]) == pytest.approx((1 / 3, 1 / 2))
