"""Serbian date formats, all in figures.

In a Serbian date the month's name takes a grammatical case that Django lacks.
"""

DATE_FORMAT = SHORT_DATE_FORMAT = "d.m.Y."
DATETIME_FORMAT = SHORT_DATETIME_FORMAT = "d.m.Y. H:i"
