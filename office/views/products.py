"""The product register."""

from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from accounts.access import Request, require_role, role_required
from accounts.audit.revisions import revision_of
from common.forms import posted, refusal_shown_on
from inspections.models import Fact, Product
from inspections.product_register import standing_facts
from inspections.services.products import revise_product
from metrology.goods import stated_figures
from metrology.reusable import TOPICS
from office.forms import ProductRevisionForm, ProductSearchForm
from office.register import NEWEST_FIRST, PAGE_SIZE, in_order, page_of
from office.search import having_words


@role_required("inspector", "supervisor")
def products(request: Request) -> HttpResponse:
    form, found = ProductSearchForm(request.GET), Product.objects.select_related("packer")
    found = found.filter(having_words(form.cleaned_data["q"])) if form.is_valid() else found.none()
    page = Paginator(found, PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "office/products.html", {"form": form, "page": page})


@role_required("inspector", "supervisor")
def product(request: Request, pk: int) -> HttpResponse:
    product = get_object_or_404(Product, pk=pk)
    facts = standing_facts(product)
    if request.method == "POST":
        require_role(request.user, "inspector")
    form = ProductRevisionForm(
        posted(request),
        product=product,
        topics=[topic for topic in TOPICS if topic in facts],
        initial={"seen_revision": revision_of(product)},
    )
    if form.is_valid():
        with refusal_shown_on(form):
            revise_product(product=product, by=request.user, **form.values())
            messages.success(request, _("The product is saved."))
            return redirect(product)
    context = {
        "product": product,
        "facts": [
            (facts[topic], _figures(facts[topic])) for topic in Fact.Topic.values if topic in facts
        ],
        "form": form,
        "page": page_of(in_order(product.inspections.all(), NEWEST_FIRST)),
    }
    return render(request, "office/product_page.html", context)


def _figures(fact: Fact) -> list[tuple[Any, Decimal]]:
    names = TOPICS[fact.topic].figures if fact.topic in TOPICS else ()
    return [(stated_figures()[name].label, Decimal(fact.figures[name])) for name in names]
