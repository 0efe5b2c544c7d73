from django.urls import include, path, register_converter
from django.urls.converters import StringConverter

from inspections.models import Reading
from inspections.views import (
    bench,
    checks,
    drafting,
    entry,
    equipping,
    genuine,
    importing,
    offline,
    readings,
    recall,
    result,
    review,
    suggestions,
)


class KindConverter(StringConverter):
    regex = "|".join(Reading.Kind.values)


register_converter(KindConverter, "kind")

of_one_inspection = [
    path("", result.resume, name="inspection"),
    path("product/", drafting.product, name="inspection-product"),
    path("instruments/", equipping.instruments, name="inspection-instruments"),
    path("checks/", checks.checks, name="inspection-checks"),
    path("tare/", bench.page, {"step": "tare"}, name="inspection-tare"),
    path("density/", bench.page, {"step": "density"}, name="inspection-density"),
    path("weighing/", bench.page, {"step": "weighing"}, name="inspection-weighing"),
    path("readings/", result.all_readings, name="inspection-readings"),
    path("readings/<kind:kind>/", entry.readings, name="readings"),
    path("readings/<kind:kind>/live/", entry.live, name="live"),
    path("readings/<kind:kind>/sift/", entry.sift_lines, name="sift"),
    path("readings/<kind:kind>/import/", importing.import_page, name="import"),
    path("readings/<kind:kind>/<int:entry>/", readings.reading, name="reading"),
    path("result/", result.result, name="inspection-result"),
    path("monte-carlo/", result.monte_carlo, name="inspection-monte-carlo"),
    path("history/", result.history, name="inspection-history"),
    path("report.pdf", result.pdf, name="inspection-pdf"),
    path("record.json", result.record_json, name="inspection-record"),
    path("submit/", review.submit, name="submit"),
    path("take-back/", review.take_back, name="take-back"),
    path("abandon/", review.abandon, name="abandon"),
    path("review/", review.review_page, name="review"),
    path("amend/", review.amend, name="amend"),
    path("again/", drafting.start, name="inspect-again"),
    path("follow-up/", drafting.start, {"follow_up": True}, name="follow-up"),
]

urlpatterns = [
    path("", include("inspections.office.urls")),
    path("inspections/new/", drafting.start, name="inspection-new"),
    path("inspections/new/plan/", drafting.plan_preview, name="plan-preview"),
    path("inspections/new/suggestions/", suggestions.suggestions, name="suggestions"),
    path("inspections/<int:pk>/", include(of_one_inspection)),
    path("instruments/<int:pk>/recall/", recall.recall, name="recall"),
    path("verify/<slug:token>/", genuine.genuine, name="genuine"),
    path("offline-worker.js", offline.worker, name="offline-worker"),
]
