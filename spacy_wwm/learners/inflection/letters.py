from ...text.vowels import find_vowels

__all__ = ["find_vowels"]
