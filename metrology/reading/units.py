"""Metric units as people spell them, each as a power of ten of the unit that Fillcheck keeps."""

from decimal import Decimal


def _spellings(powers: dict[int, str]) -> dict[str, int]:
    return {name.casefold(): power for power, names in powers.items() for name in names.split()}


# "gr" is left out: it is gram to some people and grain to every balance.
MASS = _spellings(
    {
        3: "kg kgs kilo kilos kilogram kilograms kilogramm kilogramme kilogrammes kilograma"
        " kilogramima кг килограма килограмима",
        1: "dag dkg",
        0: "g gm gms gram grams gramm gramme grammes grama gramima г грам грама грамима",
        -3: "mg milligram milligrams milligramm мг",
        -6: "µg ug",
    }
)
VOLUME = _spellings(
    {
        3: "l ℓ ltr litre litres liter liters litar litra dm3 dm³ л",
        2: "dl дл",
        1: "cl цл",
        0: "ml mℓ cm3 cm³ ccm мл",
        -3: "µl ul",
    }
)
DENSITY = _spellings(
    {
        0: "g/ml g/cm3 g/cm³ g/ccm kg/l kg/dm3 kg/dm³ г/мл",
        -3: "kg/m3 kg/m³ g/l g/dm3 g/dm³ mg/ml",
    }
)
TEMPERATURE = _spellings({0: "°C ºC ˚C ℃ ° º C °С degC"})


def scaled(value: Decimal, power: int) -> Decimal:
    """The result is `value` times 10 to the `power`.

    It is exact, has no exponent and is never minus zero.
    """
    result = Decimal(f"{value.scaleb(power):f}")
    return result or abs(result)
