"""The `wwm_lexicon` component."""
