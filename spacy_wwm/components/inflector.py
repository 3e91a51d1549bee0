"""The `wwm_inflector` component."""
