"""The `wwm_paradigms` component."""
