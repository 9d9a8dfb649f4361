"""What a report says of the finite-element method."""

FINITE_ELEMENTS = (
    "The section is solved by finite elements in plane strain, in effective stress. Pore pressure "
    "is hydrostatic under the water table, or set by r_u; loading does not change it. Soils are "
    "elastic until they yield by their law, and do not soften. Stress that a law refuses is turned "
    "into nodal forces and applied again, until the unbalanced forces vanish."
)
