"""Every error that a user can cause is a `WwmError`, whose message says what to change."""

from collections.abc import Iterable


class WwmError(ValueError):
    """The base of this package's errors."""


class DataError(WwmError):
    """Training data cannot be read, or holds nothing to learn from."""

    @classmethod
    def at(cls, source: object, line: int, cause: str) -> "DataError":
        return cls(f"{source}, line {line}: {cause}")


class SettingError(WwmError):
    """A setting or an argument has a value that cannot be used."""


class ModelError(WwmError):
    """A saved model is damaged, or is not one that this release can open."""


class NotTrainedError(WwmError):
    """A component was used before it learned anything."""


def check_choice(setting: str, value: object, choices: Iterable[str]) -> None:
    valid = list(choices)
    if value not in valid:
        raise SettingError(f"{setting} is {value!r}; choose one of {', '.join(map(repr, valid))}")
