"""The `revetment` model: a gravity wall, its soil and the sea in an earthquake."""

from studies.models.revetment.model import RevetmentModel

MODEL = RevetmentModel
