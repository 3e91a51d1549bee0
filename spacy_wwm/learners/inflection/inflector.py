from .model import Inflector

__all__ = ["Inflector"]
