"""What the example traders pack, and how well."""

from dataclasses import dataclass, replace

from fillcheck.demo.department import BENCH, CYLINDER, METER, PRECISION, PYCNOMETER, WAREHOUSE


@dataclass(frozen=True)
class Goods:
    """`fill` and `scatter` are in TNEs: the mean above the nominal quantity, and the packs' s."""

    trader: str
    name: str
    group: str
    nominal: int
    tare: float
    batch_size: int
    balance: str = BENCH
    density: float | None = None
    liquid_by: str = ""
    fill: float = 0.3
    scatter: float = 0.25
    tares: tuple[float, ...] = ()  # in place of random ones
    runs: tuple[float, ...] = ()
    chilled: bool = False


COSMETICS, MILLS, DAIRY = "Example Cosmetics", "Example Mills", "Example Dairy"
ROASTERY, BOTTLERS, SNACKS = "Example Roastery", "Example Bottlers", "Пример Снек (Example Snacks)"

SHAMPOO = Goods(
    COSMETICS, "Shampoo", "Toiletries", 1000, 60.8, 2400, BENCH, 1.0155, PYCNOMETER, 0.6
)
# Its tares and runs give the U of the example in WELMEC 6.9, 3.1.
GUIDE_SHAMPOO = replace(
    SHAMPOO,
    tares=(62.18, 61.13, 60.76, 61.03, 61.57, 59.16, 61.05, 59.75, 60.45, 60.92),
    runs=(101.46, 101.47, 101.48),
)
LOTION = Goods(COSMETICS, "Face tonic", "Toiletries", 200, 24.0, 600, "", 1.0, CYLINDER)
FLOUR = Goods(MILLS, "Wheat flour", "Dry goods", 500, 12.5, 300, fill=0.15, scatter=0.5)
SUGAR = Goods(MILLS, "Sugar", "Dry goods", 1500, 14.0, 8000, WAREHOUSE)
BUTTER = Goods(DAIRY, "Butter", "Dairy", 250, 3.1, 450, PRECISION, fill=0.1)
MILK = Goods(DAIRY, "Whole milk", "Dairy", 1000, 31.0, 3000, BENCH, 1.031, METER, chilled=True)
COFFEE = Goods(ROASTERY, "Ground coffee", "Coffee and tea", 250, 9.1, 400, PRECISION, fill=-0.04)
OIL = Goods(BOTTLERS, "Sunflower oil", "Oils", 1000, 26.0, 1200, PRECISION, 0.918, PYCNOMETER)
CRISPS = Goods(SNACKS, "Crisps", "Snacks", 150, 5.2, 480, fill=0.2, scatter=0.6)
YOGHURT = Goods(DAIRY, "Yoghurt", "Dairy", 500, 14.2, 480, fill=0.4)

ROUTINE = [FLOUR, MILK, COFFEE, SHAMPOO, CRISPS, SUGAR, BUTTER, OIL]
NAMES = [goods.name for goods in (*ROUTINE, LOTION, YOGHURT)]
