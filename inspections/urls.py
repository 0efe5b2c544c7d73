from django.urls import include, path, register_converter
from django.urls.converters import StringConverter

from inspections.views import (
    approved,
    arrivals,
    bench,
    checks,
    corrections,
    draw,
    entry,
    field,
    imports,
    instruments,
    lost_reports,
    photos,
    product,
    public_page,
    queries,
    reassessments,
    recall,
    result,
    review,
    suggestions,
    visit_review,
    visits,
)
from metrology.goods import reading_kinds


class KindConverter(StringConverter):
    regex = "|".join(reading_kinds())


register_converter(KindConverter, "kind")

of_one_inspection = [
    path("", result.resume, name="inspection"),
    path("product/", product.product, name="inspection-product"),
    path("instruments/", instruments.instruments, name="inspection-instruments"),
    path("checks/", checks.checks, name="inspection-checks"),
    path("tare/", bench.page, {"step": "tare"}, name="inspection-tare"),
    path("density/", bench.page, {"step": "density"}, name="inspection-density"),
    path("buoyancy/", bench.buoyancy, name="inspection-buoyancy"),
    path("weighing/", bench.page, {"step": "weighing"}, name="inspection-weighing"),
    path("draw/replace/", draw.replace, name="replace-pack"),
    path("queries/", queries.listed, name="inspection-queries"),
    path("queries/<int:query_pk>/", queries.answer, name="query-answer"),
    path("readings/", result.all_readings, name="inspection-readings"),
    path("readings/<kind:kind>/", entry.readings, name="readings"),
    path("readings/<kind:kind>/live/", entry.live, name="live"),
    path("readings/<kind:kind>/sift/", entry.sift, name="sift"),
    path("readings/<kind:kind>/import/", imports.import_page, name="import"),
    path("readings/<kind:kind>/<int:entry>/", corrections.reading, name="reading"),
    path("files/<int:file_pk>/", imports.imported_file, name="imported-file"),
    path("result/", result.result, name="inspection-result"),
    path("monte-carlo/", result.monte_carlo, name="inspection-monte-carlo"),
    path("photos/", photos.photos, name="inspection-photos"),
    path("photos/<int:photo_pk>/", photos.photo, name="photo"),
    path("photos/<int:photo_pk>/change/", photos.change, name="photo-change"),
    path("history/", result.history, name="inspection-history"),
    path("report.pdf", result.pdf, name="inspection-pdf"),
    path("record.json", result.record_json, name="inspection-record"),
    path("submit/", review.submit, name="submit"),
    path("take-back/", review.take_back, name="take-back"),
    path("abandon/", review.abandon, name="abandon"),
    path("review/", review.review_page, name="review"),
    path("amend/", review.amend, name="amend"),
    path("amend/hand-over/", reassessments.amend, name="amend-hand-over"),
    path("again/", product.start, name="inspect-again"),
    path("follow-up/", product.start, {"follow_up": True}, name="follow-up"),
]

urlpatterns = [
    path("field/", field.page, name="field"),
    path("field/operations/", field.operations, name="field-operations"),
    path("field/deliveries/", arrivals.deliver, name="deliveries"),
    path("visits/entries/", arrivals.listed, name="arrivals"),
    path("visits/entries/<int:pk>/", arrivals.arrival, name="arrival"),
    path("visits/entries/<int:pk>/files/<int:file_pk>/", arrivals.file, name="arrived-file"),
    path("visits/", visits.listed, name="visits"),
    path("visits/<int:pk>/", visits.visit, name="visit"),
    path("visits/<int:pk>/record.pdf", visits.record, name="visit-record"),
    path("visits/<int:pk>/photos/<slug:sha256>/", visits.photo, name="visit-photo"),
    path("visits/<int:pk>/review/", visit_review.review_page, name="visit-review"),
    path("inspections/new/", product.start, name="inspection-new"),
    path("inspections/new/plan/", suggestions.plan_preview, name="plan-preview"),
    path("inspections/new/suggestions/", suggestions.suggestions, name="suggestions"),
    path("inspections/in-doubt/", reassessments.listed, name="reassessments"),
    path("inspections/in-doubt/uphold/", reassessments.uphold, name="uphold"),
    path("inspections/approved/", approved.page, name="signing"),
    path("inspections/lost/", lost_reports.page, name="lost-reports"),
    path("inspections/<int:pk>/", include(of_one_inspection)),
    path("instruments/<int:pk>/recall/", recall.recall, name="recall"),
    path("verify/<slug:token>/", public_page.genuine, name="genuine"),
    path("verify/<slug:token>/seal.pem", public_page.seal, name="genuine-seal"),
]
