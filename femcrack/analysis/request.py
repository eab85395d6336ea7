"""A model with all that is asked of it, checked as a whole before anything is solved."""

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from femcrack import handbook, units
from femcrack.analysis.following import check_following, with_cracks_in_body
from femcrack.analysis.input_list import list_inputs
from femcrack.assessment import Assessments
from femcrack.errors import InputError
from femcrack.geometry.cracks import SeveralCracks
from femcrack.geometry.plate import Plate
from femcrack.geometry.sent import Sent
from femcrack.growth import Law
from femcrack.model import Model
from femcrack.model.accuracy import Accuracy, MeshSettings
from femcrack.model.model import patch_of
from femcrack.probabilistic.distributions import Scatter
from femcrack.probabilistic.inspection import Inspection
from femcrack.propagation.find import Find
from femcrack.propagation.settings import Propagation, SifSettings
from femcrack.results.record import Input
from femcrack.service.reading import Variation, check_service, variations
from femcrack.service.specification import Service
from femcrack.tables.account import FileReading

_MOST_SLENDER = 2000
_BENDING_KINDS = ("bending", "force", "gravity", "moment", "rotation", "torque")


@dataclass(frozen=True)
class Analysis:
    """The fields bear the names of the case file's tables."""

    model: Model
    sif: SifSettings = field(default_factory=SifSettings)
    mesh: MeshSettings | None = None
    growth: Law | None = None
    service: Service | None = None
    find: Find | None = None
    scatter: Scatter | None = None
    inspection: Inspection | None = None
    assessment: Assessments | None = None
    title: str = ""
    inputs: tuple[Input, ...] = ()
    """Listed from the other fields, if left out."""
    files: tuple[FileReading, ...] = ()
    """How the tables were read that have become part of the model."""
    propagation: Propagation = field(default_factory=Propagation)

    def __post_init__(self) -> None:
        if not self.inputs:
            object.__setattr__(self, "inputs", list_inputs(self._tables()))
        object.__setattr__(self, "model", with_cracks_in_body(self.model, self.propagation))
        # As a profile, a weld layer has the handbook's weight functions too.
        object.__setattr__(self, "model", self.model.with_layers_as_profiles())
        if self.assessment is not None:
            object.__setattr__(self, "model", self.assessment.prepare(self.model))
        check_following(
            self.model, self.propagation, self.sif, self.growth, self.find, self.scatter
        )
        self._check_source()
        self._check_slenderness()
        self._check_depths()
        self._check_tables_go_together()
        if self.service is not None:
            self._check_service(self.service)

    @property
    def accuracy(self) -> Accuracy:
        return self.sif.accuracy(self.mesh)

    @property
    def service_loads(self) -> tuple[str, ...]:
        return () if self.service is None else self.service.loads

    @property
    def variations(self) -> dict[str, Variation]:
        """A table cannot give the cycle of a heat load, so there that takes a ratio."""
        found = variations(self.model).items()
        return {name: how for name, how in found if how == "rotating" or self.sif.source != "table"}

    def _tables(self) -> dict[str, Any]:
        own = {each.name: getattr(self, each.name) for each in fields(self)}
        tables = {each.name: getattr(self.model, each.name) for each in fields(self.model)} | own
        is_usual = self.growth is None and self.propagation == Propagation()
        hidden = ["model", "title", "inputs", "files"] + ["propagation"] * is_usual
        shown = ((name, table) for name, table in tables.items() if name not in hidden)
        return dict(
            ("cracks", table.cracks) if isinstance(table, SeveralCracks) else (name, table)
            for name, table in shown
        )

    def _check_source(self) -> None:
        model = self.model
        if self.sif.source == "none" and (self.growth or self.sif.depths):
            raise InputError('sif.source = "none" gives no K. Remove [growth] and sif.depths')
        if self.sif.source in ("fe", "none") or getattr(model.crack, "at", None) == "hot_spot":
            for key in ("youngs_modulus", "poisson_ratio"):
                model.material.require(key, "a finite-element solve")
        if self.mesh is not None and self.sif.tolerance is not None:
            raise InputError("mesh fixes the discretisation in place of sif.tolerance. Remove one")
        for name, load in model.loads.items() if self.sif.source == "handbook" else ():
            if handbook.formula_for(model, name) is None:
                raise InputError(
                    f"loads.{name}: no handbook formula covers this "
                    f"{'rotating ' * getattr(load, 'rotating', False)}{load.kind} load "
                    f"{'on a patch, ' * bool(patch_of(load))}"
                    f'on a {model.body.kind} with a {model.crack.kind} crack. Use sif.source = "fe"'
                )

    def _check_slenderness(self) -> None:
        body, loads = self.model.body, self.model.flat_loads()
        across = [getattr(body, key, np.inf) for key in ("width", "diameter", "outer_diameter")]
        across += (
            [body.thickness]
            if isinstance(body, Plate | Sent) and self.model.idealisation == "3d"
            else []
        )
        slenderness = getattr(body, "length", 0.0) / min(across)
        bent = any(load.kind in _BENDING_KINDS for _, load in loads)
        if self.sif.source == "fe" and bent and slenderness > _MOST_SLENDER:
            raise InputError(
                f"body.length is {slenderness:,.0f} times the section. Past {_MOST_SLENDER:,}, "
                "rounding spoils K in bending. Shorten the body; ten times the section is ample"
            )

    def _check_depths(self) -> None:
        depths, start = self.sif.depths, self.model.size[0]
        keeps_shape = self.growth is None or self.sif.shape == "fixed"
        for depth in depths:
            try:
                self.model.resized(depth, None if keeps_shape else self.model.size[-1])
            except InputError as error:
                reason = str(error).removeprefix("Model: ")
                raise InputError(f"sif.depths holds {depth / units.MM:g} mm: {reason}") from None
        if not depths or self.growth is None or self.service is None or self.service.extrapolate:
            return
        if not min(depths) * (1 - 1e-9) <= start < max(depths):
            raise InputError(
                f"sif.depths run from {min(depths) / units.MM:g} to {max(depths) / units.MM:g} mm, "
                f"but growth starts at {start / units.MM:g} mm. Add a depth, or set "
                "service.extrapolate = true to leave the fitted range"
            )

    def _check_tables_go_together(self) -> None:
        for table in ("find", "scatter", "inspection"):
            if getattr(self, table) is not None and self.growth is None:
                raise InputError(f"{table} is about a life, so it needs [growth] and [service]")
        if self.growth is not None and self.service is None:
            raise InputError(
                "growth needs [service], with the load that cycles and its ratio. Add it"
            )
        picks_load = getattr(self.model.crack, "at", None) == "hot_spot"
        if (
            self.service
            and not (self.growth or self.assessment or self.sif.source == "none")
            and not picks_load
        ):
            raise InputError(
                "service needs [growth], with a law and its constants. Add it; for a material of "
                "the library, an empty [growth] takes its constants"
            )

    def _check_service(self, service: Service) -> None:
        check_service(service, self.model.loads, self.variations)
        start = self.model.size[0]
        if service.final_depth is not None and service.final_depth <= start:
            raise InputError(
                f"service.final_depth, {service.final_depth / units.MM:g} mm, is not beyond the "
                f"initial crack, {start / units.MM:g} mm. Raise it"
            )
        if self.inspection is not None and self.inspection.unit not in (
            "cycles",
            service.life_unit,
        ):
            raise InputError(
                f'inspection.unit is {self.inspection.unit!r}. Make it "cycles", or '
                "service.life_unit"
            )
