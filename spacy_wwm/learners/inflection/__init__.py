"""From a lemma to its inflection table. `inflector.Inflector` is the way in."""
