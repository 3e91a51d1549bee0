"""German words that spaCy's lookup lemmatizer leaves as they are, and the rule behind each of our lemmas."""

import spacy
from wasabi import table

SENTENCES = [
    "Vor den Rechenzentren parkten zwei Lastenfahrräder.",
    "Sie googelte die Impfzertifikate der Klimaforscherinnen.",
    "Die Startups twitterten über nachhaltigere Lieferketten und Wärmepumpen.",
]


def main() -> None:
    lookup = spacy.blank("de")
    lookup.add_pipe("lemmatizer", config={"mode": "lookup"})
    lookup.initialize()

    print("Learning German from an installed dictionary ...")
    nlp = spacy.blank("de")
    lemmatizer = nlp.add_pipe("wwm_lemmatizer")
    nlp.initialize()

    for sentence in SENTENCES:
        rows = []
        for theirs, ours in zip(lookup(sentence), nlp(sentence)):
            if theirs.lemma_ == theirs.text and ours.lemma_.lower() != ours.lower_:
                why = lemmatizer.explain(ours.text)
                rows.append((ours.text, theirs.lemma_, ours.lemma_, why.source, why.rule or "", *why.examples[:1]))
        print(f"\n{sentence}")
        print(table(rows, header=("word", "spaCy's lookup", "spacy-wwm", "from", "rule", "as in"), divider=True))


if __name__ == "__main__":
    main()
