"""The `embedded-caisson` model."""

from studies.models.embedded_caisson.adapter import EmbeddedCaisson

MODEL = EmbeddedCaisson
