"""The `wwm_lemmatizer` component."""
