"""The published methods, each as published and in its own terms."""
