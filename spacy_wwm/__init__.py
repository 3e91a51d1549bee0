"""Morphology for spaCy, learned in seconds on a CPU. spaCy finds the components without an import."""

from .data.records import File
from .errors import DataError, ModelError, NotTrainedError, SettingError, WwmError

__version__ = "0.1.0"
__all__ = ["DataError", "File", "ModelError", "NotTrainedError", "SettingError", "WwmError"]
