"""Cutting words into morphs: by derivation chains, statistical paradigms, Promodes, or examples."""
