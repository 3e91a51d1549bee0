"""Machine learning that knows nothing of morphology. There is one of each part, which the learners configure."""
