from django.urls import path, register_converter
from django.urls.converters import StringConverter

from office.views import (
    checklists,
    home,
    moving_in,
    outcome,
    own_rule_sets,
    products,
    register,
    statistics,
    traders,
    trail,
)


class SpreadsheetConverter(StringConverter):
    regex = "xlsx|csv"


class BreakdownConverter(StringConverter):
    regex = "months|groups|traders"


register_converter(SpreadsheetConverter, "spreadsheet")
register_converter(BreakdownConverter, "breakdown")

ONE = "inspections/<int:pk>"

urlpatterns = [
    path("", home.home, name="home"),
    path("inspections/", register.register, name="register"),
    path("inspections/export.<spreadsheet:extension>", register.export, name="register-export"),
    path(f"{ONE}/export.<spreadsheet:extension>", register.export_one, name="inspection-export"),
    path(f"{ONE}/outcome/", outcome.outcome, name="inspection-outcome"),
    path("traders/", traders.traders, name="traders"),
    path("traders/export.<spreadsheet:extension>", traders.export, name="traders-export"),
    path("traders/<int:pk>/", traders.trader, name="trader"),
    path("traders/new/", traders.new, name="trader-new"),
    path("traders/<int:pk>/edit/", traders.edit, name="trader-edit"),
    path("traders/<int:pk>/merge/", traders.merge, name="trader-merge"),
    path("traders/<int:pk>/sites/new/", traders.site, name="site-new"),
    path("traders/<int:pk>/sites/<int:site_pk>/", traders.site, name="site"),
    path("lists/<slug:key>/", moving_in.page, name="list-import"),
    path("lists/<slug:key>.<spreadsheet:extension>", moving_in.export, name="list-export"),
    path("products/", products.products, name="products"),
    path("products/<int:pk>/", products.product, name="product"),
    path("department/checklists/", checklists.index, name="checklists"),
    path("department/checklists/<int:pk>/withdraw/", checklists.withdraw, name="item-withdraw"),
    path("department/rules/", own_rule_sets.index, name="own-rules"),
    path("department/rules/<int:pk>/file.toml", own_rule_sets.file, name="own-rules-file"),
    path("department/rules/<int:pk>/withdraw/", own_rule_sets.withdraw, name="own-rules-withdraw"),
    path("department/trail/", trail.trail, name="trail"),
    path("department/trail/export.<spreadsheet:extension>", trail.export, name="trail-export"),
    path("statistics/", statistics.statistics, name="statistics"),
    path(
        "statistics/<breakdown:by>.<spreadsheet:extension>",
        statistics.export,
        name="statistics-export",
    ),
]
