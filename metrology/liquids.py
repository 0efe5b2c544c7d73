"""What all goods that are sold by volume share: their volume is that at 20 °C."""

from collections.abc import Iterator
from decimal import Decimal

from metrology.bench import Stated, Step, Use
from metrology.findings import Finding
from metrology.messages import Message, joined
from metrology.record.base import Record

COLDEST, WARMEST = Decimal("19.5"), Decimal("20.5")  # WELMEC 6.9, 2

THERMOMETER = Use(
    "thermometer",
    label=Message("Thermometer"),
    purpose=Message("Temperature"),
    instruments=("thermometer",),
    field="thermometer",
    required=False,
)


def stated_temperature(part: str, step: Step, hint: Message) -> Stated:
    return Stated(
        "temperature",
        f"{part}.temperature",
        step,
        label=Message("Temperature of the liquid, °C"),
        help=hint,
        kind="temperature",
        least=Decimal(-40),
        most=Decimal(100),
        measured=True,
    )


def temperature_findings(
    record: Record, temperature: Decimal | None, *, correctable: bool = False
) -> Iterator[Finding]:
    """Frozen goods are measured as they are (76/211/EEC, Annex I, 2.2)."""
    if record.product.frozen:
        return
    if temperature is None:
        yield Finding("temperature-needed", "pending", Message("Enter the liquid's temperature."))
    elif not COLDEST <= temperature <= WARMEST:
        text = Message(
            "The liquid was at %(temperature)s °C. The method holds at 20 °C ± %(span)s °C only.",
            temperature=temperature,
            span=WARMEST - 20,
        )
        if correctable:
            way_out = Message("Correct the density to 20 °C, or let the liquid reach that.")
            text = joined([text, way_out], " ")
        yield Finding("temperature-out-of-range", "error", text)
