"""The `cantilever-wall` model: an inverted-T or L wall under any ground line."""

from studies.models.cantilever_wall.model import CantileverModel

MODEL = CantileverModel
