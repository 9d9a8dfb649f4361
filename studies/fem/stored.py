"""The mesh of a stored result, without the padding that a sweep over meshes adds."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from reliability.arrays import Floats


@dataclass(frozen=True)
class StoredMesh:
    """The elements that are in place, and the fields on them."""

    details: xr.Dataset

    @classmethod
    def of(cls, details: xr.Dataset) -> "StoredMesh":
        """Read the variables that `studies.fem.details` wrote."""
        kept = details.get("element_present", details["element_region"] + 1) > 0
        details = details.isel(element=kept.values)
        details = details.dropna("element_node", subset=["element_nodes"])
        if "point_x" in details:
            details = details.dropna("element_point", subset=["point_x"])
        return cls(details)

    @property
    def nodes(self) -> Floats:
        """x and y."""
        return self.pair("node")

    @property
    def cells(self) -> np.ndarray:
        """The nodes of each element."""
        return self.details["element_nodes"].values.astype(int)

    @property
    def rings(self) -> np.ndarray:
        """The nodes around each element, in order."""
        order = {6: [0, 3, 1, 4, 2, 5], 8: [0, 4, 1, 5, 2, 6, 3, 7], 9: [0, 4, 1, 5, 2, 6, 3, 7]}
        return self.cells[:, order.get(self.cells.shape[1], slice(None))]

    @property
    def outline(self) -> np.ndarray:
        """The two nodes of each piece of the regions' boundaries."""
        pieces = np.sort(np.stack([self.rings, np.roll(self.rings, -1, axis=1)], -1).reshape(-1, 2))
        regions = np.repeat(self.details["element_region"].values.astype(int), self.rings.shape[1])
        rows, counts = np.unique(np.column_stack([pieces, regions]), axis=0, return_counts=True)
        return rows[counts == 1, :2]

    def pair(self, name: str) -> Floats:
        """Return the variables `name_x` and `name_y` as the columns of one array."""
        return np.column_stack([self.details[f"{name}_{way}"].values.ravel() for way in "xy"])

    def means(self, name: str) -> Floats:
        """Return the mean over each element of a value at the integration points."""
        return self.details[name].values.mean(axis=1)
