"""Filters for the parts of a report."""

from django import template

from budgets.report import listings, particulars
from metrology.goods import reading_kinds
from metrology.instruments.balance_words import intervals_of, status_of
from metrology.rounding import significant
from metrology.verdicts import VERDICT_NAMES

register = template.Library()

register.filter("moment", particulars.moment)
register.filter("instrument_facts", particulars.instrument)
register.filter("status_of", status_of)
register.filter("intervals_of", intervals_of)
register.filter("checks_not_made", particulars.checks_not_made)
register.filter("name_of_queried", listings.name_of_queried)
register.filter("period", particulars.period)
register.filter("in_lines", listings.in_lines)
register.filter("name_of_corrected", listings.name_of_corrected)
register.filter("unit_of", listings.unit_of)
register.filter("kind_name", lambda kind: reading_kinds()[kind].name)
register.filter("verdict_name", lambda verdict: VERDICT_NAMES[verdict])
register.filter("two_digits", lambda uncertainty: significant(uncertainty, 2))
