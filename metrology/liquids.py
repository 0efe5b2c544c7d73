"""What all goods that are sold by volume share: their volume is that at 20 °C."""

from collections.abc import Iterator
from decimal import Decimal

from metrology.bench import Stated, Use
from metrology.findings import Finding
from metrology.messages import BadInput, Message

COLDEST, WARMEST = Decimal("19.5"), Decimal("20.5")  # WELMEC 6.9, 2

THERMOMETER = Use(
    "thermometer",
    label=Message("Thermometer"),
    purpose=Message("Temperature"),
    instruments=("thermometer",),
    field="thermometer",
    required=False,
)
TEMPERATURE = Stated(
    "temperature",
    label=Message("Temperature of the liquid, °C"),
    help=Message("The method holds from 19.5 °C to 20.5 °C."),
    quantity="temperature",
    least=Decimal(-40),
    most=Decimal(100),
    measured=True,
)


def require_temperature(temperature: Decimal | None, part: str) -> None:
    if temperature is None:
        raise BadInput("This field is missing.", code="required").at(f"{part}.temperature")


def temperature_findings(temperature: Decimal | None) -> Iterator[Finding]:
    if temperature is None:
        yield Finding("temperature-needed", "pending", Message("Enter the liquid's temperature."))
    elif not COLDEST <= temperature <= WARMEST:
        text = Message(
            "The liquid was at %(temperature)s °C. The method holds at 20 °C ± %(span)s °C only.",
            temperature=temperature,
            span=WARMEST - 20,
        )
        yield Finding("temperature-out-of-range", "error", text)
