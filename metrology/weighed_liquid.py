"""What liquids that are weighed share: a pack's volume is its net mass over the density."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

from metrology.goods.mass import Mass
from metrology.uncertainty.density import volume_of
from metrology.uncertainty.model import Model


class WeighedLiquid(Mass):
    """A kind of goods adds where the density comes from (WELMEC 6.9, 2.2)."""

    unit = "ml"

    density: Any

    @staticmethod
    def density_is_stated(data: Mapping[str, Any]) -> bool:
        density = data.get("density")
        return isinstance(density, Mapping) and density.get("method") == "stated"

    @property
    def rho(self) -> Fraction | None:
        """The density is never rounded: the guide's 1.015 for 1.015474 moves a litre by 0.47 ml."""
        raise NotImplementedError

    def density_model(self) -> Model | None:
        raise NotImplementedError

    @property
    def buoyancy(self) -> bool:
        stated = self.density.buoyancy
        return self.method.buoyancy_by_default if stated is None else stated

    @cached_property
    def per_gram(self) -> Fraction | None:
        return volume_of(Fraction(1), rho, buoyancy=self.buoyancy) if (rho := self.rho) else None

    def under_other_buoyancy(self) -> Self:
        flipped = self.density.model_copy(update={"buoyancy": not self.buoyancy})
        other = self.model_copy(update={"density": flipped})
        vars(other).pop("per_gram", None)
        return other

    @cached_property
    def _mass_and_density(self) -> tuple[Model | None, Model | None]:
        """Buoyancy changes neither, so the copy under the other model keeps them."""
        return super().model(), self.density_model()

    def model(self) -> Model | None:
        (mass, density), buoyancy = self._mass_and_density, self.buoyancy
        if mass is None or density is None:
            return None
        return Model(
            lambda x: volume_of(mass.quantity(x), density.quantity(x), buoyancy=buoyancy),
            mass.estimates | density.estimates,
            mass.lines + density.lines,
            mass.steps | {"density": density.quantity},
        )
