"""The model file, and all that only the models of older formats need."""

from .container import FORMAT_VERSION, MAGIC, pack, unpack

__all__ = ["FORMAT_VERSION", "MAGIC", "pack", "unpack"]
