"""A caisson embedded in ground that takes no tension, beside the same in linear ground."""

from mechanics.embedded_caisson.response import CaissonLoads as CaissonLoads
from mechanics.embedded_caisson.response import CaissonResponse as CaissonResponse
from mechanics.embedded_caisson.response import caisson_response as caisson_response
from mechanics.embedded_caisson.section import CaissonSection as CaissonSection
