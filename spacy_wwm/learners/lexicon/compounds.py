from ...rules.compounds import Compounds

__all__ = ["Compounds"]
