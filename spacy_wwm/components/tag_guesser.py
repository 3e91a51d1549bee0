"""The `wwm_tag_guesser` component."""
