"""A year of the example department's work. Each part is made once, and known by its lot code."""

import math
import time
from dataclasses import replace
from datetime import timedelta
from typing import Any

from django.db import connection, transaction

from accounts.models import User
from fillcheck.demo.batches import inspect
from fillcheck.demo.goods import (
    BUTTER,
    COFFEE,
    CRISPS,
    FLOUR,
    GUIDE_SHAMPOO,
    LOTION,
    MILK,
    OIL,
    ROUTINE,
    Goods,
)
from fillcheck.demo.special_goods import special_inspections
from fillcheck.demo.visits import at_the_cannery, at_the_dairy, at_the_supermarket
from inspections.models import Inspection, Outcome
from inspections.services.corrections import correct_reading
from inspections.services.drafts import change_inspection
from inspections.services.outcomes import calls_for_measure, outcome_of, record_outcome
from inspections.services.review import amend, send_back, submit
from inspections.services.signing import sign
from inspections.worksheet import Worksheet

BATCHES = 60
DAYS_BETWEEN = 6
SECONDS_BEFORE_SERVING = 15


class Year:
    def __init__(self, base_url: str) -> None:
        self.base_url = base_url
        users = User.objects.in_bulk(field_name="username")
        self.inspectors, self.supervisor = (
            [users["inspector"], users["inspector2"]],
            users["supervisor"],
        )

    def make_this_week(self) -> None:
        """Something in every state, so that each role has work waiting."""
        inspector, colleague = self.inspectors
        if Inspection.objects.filter(lot="EX-DRAFT").exists():
            return
        short = replace(COFFEE, fill=-0.4)
        self._signed(short, inspector, "EX-REJECTED", 9)
        self._signed(
            replace(CRISPS, fill=-1.2), inspector, "EX-SHELF", 4, test="screening", batch_size=8
        )
        self._amend(self._signed(GUIDE_SHAMPOO, inspector, "EX-ACCEPTED", 6))
        with transaction.atomic():
            self._hand_in(inspect(LOTION, by=colleague, lot="EX-POURED", days_ago=2))
            self._hand_in(self._corrected(inspect(OIL, by=inspector, lot="EX-WAITING", days_ago=1)))
            self._hand_in(
                inspect(
                    BUTTER,
                    by=colleague,
                    lot="EX-GERMAN",
                    days_ago=1,
                    rules="de-fpackv",
                    language="de",
                )
            )
            for special in special_inspections(colleague):
                self._hand_in(special)
            returned = self._hand_in(inspect(MILK, by=inspector, lot="EX-RETURNED", days_ago=3))
            send_back(
                inspection=returned,
                by=self.supervisor,
                comments="Please state the room's conditions.",
            )
            at_the_dairy(colleague)
            at_the_supermarket(inspector)
            at_the_cannery(inspector)
            inspect(FLOUR, by=inspector, lot="EX-DRAFT", days_ago=0, packs=18)

    def make_the_rest(self, *, deadline: float = math.inf) -> bool:
        """Whether all is there. Signing takes about a second a report, hence the time limit."""
        for index in range(BATCHES):
            number = index * 37 % BATCHES  # scattered, so that any part of them spans the year
            goods, by = ROUTINE[number % len(ROUTINE)], self.inspectors[number % 3 == 0]
            if time.monotonic() > deadline:
                return False
            if (
                not Inspection.objects.filter(lot=f"EX-{number:03}")
                .exclude(state="submitted")
                .exists()
            ):
                self._signed(goods, by, f"EX-{number:03}", 12 + DAYS_BETWEEN * number)
                time.sleep(0.05)  # lets a supervisor at the keyboard take a turn at signing
        connection.close()
        return True

    def _signed(self, goods: Goods, by: User, lot: str, days_ago: int, **fields: Any) -> Inspection:
        with transaction.atomic():
            inspection = Inspection.objects.filter(lot=lot).first() or self._hand_in(
                inspect(goods, by=by, lot=lot, days_ago=days_ago, **fields)
            )
        if inspection.state == Inspection.State.SUBMITTED:
            self._sign(inspection)
        if calls_for_measure(inspection) and not outcome_of(inspection):
            due = inspection.measured_on + timedelta(days=14) if days_ago < 40 else None
            measure = Outcome.Measure.REWORK
            record_outcome(inspection=inspection, by=by, measure=measure, follow_up_on=due)
        return inspection

    def _sign(self, inspection: Inspection) -> None:
        revision = inspection.revision
        sign(
            inspection=inspection,
            by=self.supervisor,
            seen_revision=revision,
            base_url=self.base_url,
        )
        inspection.refresh_from_db()

    def _amend(self, original: Inspection) -> None:
        if not original.amendments.exists():
            by, reason = original.inspector, "The place was misstated."
            amendment = amend(inspection=original, by=by, reason=reason)
            change_inspection(inspection=amendment, by=by, place="Example depot, Exampletown")
            self._sign(self._hand_in(amendment))

    def _corrected(self, inspection: Inspection) -> Inspection:
        value = Worksheet(inspection).values("gross")[6] + 1
        correct_reading(
            inspection=inspection,
            by=inspection.inspector,
            kind="gross",
            entry=7,
            version=1,
            text=str(value),
            reason="The pack touched the draught shield; weighed again.",
        )
        return inspection

    def _hand_in(self, inspection: Inspection) -> Inspection:
        inspection.refresh_from_db()
        return submit(
            inspection=inspection, by=inspection.inspector, seen_revision=inspection.revision
        )
