"""The `wwm_segmenter` component."""
