"""Training an inflector."""

from .model import Inflector

train_inflector = Inflector.fit
